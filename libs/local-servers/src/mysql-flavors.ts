import type { WantedServer } from './sources/wanted-server.js';

/** The two servers that speak MySQL's protocol: Oracle's MySQL, and MariaDB. */
export type Flavor = 'mysql' | 'mariadb';

/** The variable with which a user chooses between them. */
export const FLAVOR_VARIABLE = 'TYBATIS_SERVER';

interface FlavorTraits extends WantedServer {
  readonly args: readonly string[];
  /** Added when the data is temporary. */
  readonly temporaryArgs: readonly string[];
  readonly dockerArgs: readonly string[];
}

// Neither is given a SQL mode or a collation, so that tests meet each server's own. "loose" lets an older one start.
export const FLAVORS: Readonly<Record<Flavor, FlavorTraits>> = {
  mysql: {
    title: 'MySQL',
    programs: ['mysqld'],
    version: /Ver \d(?!.*MariaDB)/,
    variable: 'MYSQLD',
    image: 'mysql:8.4',
    condaPackages: ['mysql-server=8.4'],
    howToInstall:
      'brew install mysql@8.4, or version 8.4 from dev.mysql.com/downloads, and put mysqld on PATH or its path in ' +
      'MYSQLD; with micromamba on PATH it is installed for you',
    args: ['--loose-mysqlx=OFF'],
    temporaryArgs: ['--loose-innodb-redo-log-capacity=32M', '--skip-log-bin', '--sync-binlog=0'],
    dockerArgs: [],
  },
  mariadb: {
    title: 'MariaDB',
    programs: ['mariadbd', 'mysqld'],
    version: /MariaDB/,
    image: 'mariadb:10.11',
    debianPackages: ['mariadb-server-core', 'mariadb-client-core'],
    howToInstall: 'apt install mariadb-server, dnf install mariadb-server, or brew install mariadb',
    args: [],
    temporaryArgs: ['--innodb-log-file-size=16M', '--aria-pagecache-buffer-size=8M', '--loose-debug-no-sync'],
    dockerArgs: ['--env=MARIADB_ALLOW_EMPTY_ROOT_PASSWORD=1'],
  },
};

/** The server that the user asked for: by name, or by naming MySQL's program. */
export function requestedFlavor(): Flavor | undefined {
  const name = process.env[FLAVOR_VARIABLE];
  if (!name) return process.env.MYSQLD ? 'mysql' : undefined;
  if (name === 'mysql' || name === 'mariadb') return name;
  throw new Error(`${FLAVOR_VARIABLE} must be mysql or mariadb, and is ${name}.`);
}
