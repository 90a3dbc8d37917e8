/** For SQL that no datasource stands behind, such as that of a factory that only renders. */
export { mysqlDialect as defaultDialect } from './mysql.js';
