import {
  isInstalled,
  requestedFlavor,
  startDatabase,
  type Flavor,
  type LocalServer,
  type ServerOptions,
} from '@tybatis/local-servers';

/**
 * Whether the tests run on Oracle's MySQL, and not on MariaDB. The global setup settles it before any test loads.
 *
 * @example it.runIf(onMysql)('refuses a column that is not grouped', ...)
 */
export const onMysql: boolean = requestedFlavor() === 'mysql';

/** MariaDB, which a new Debian machine can get with no other tool, unless MySQL is asked for or alone is installed. */
export async function flavorToTest(): Promise<Flavor> {
  return requestedFlavor() ?? (!(await isInstalled('mariadb')) && (await isInstalled('mysql')) ? 'mysql' : 'mariadb');
}

/** A server of the kind under test, MySQL or MariaDB, that the caller may reconfigure and must stop. */
export async function startTestServer(options?: ServerOptions): Promise<LocalServer> {
  return startDatabase(await flavorToTest(), options);
}
