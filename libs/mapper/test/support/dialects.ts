import { mysqlDialect } from '../../src/sql/dialects/mysql.js';
import { sqliteDialect } from '../../src/sql/dialects/sqlite.js';

export const dialects = { mysql: mysqlDialect, sqlite: sqliteDialect };
