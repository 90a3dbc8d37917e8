import { randomBytes } from 'node:crypto';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { dataSourceNames } from '@tybatis/contracts/services';
import { obtainServer, startDatabase, startRedis, type LocalServer } from '@tybatis/local-servers';
import { chooseServer } from './choose-server.js';
import { HOST, isGiven, type Variables } from './services.js';

/** Hands a server to whoever will stop it. */
type Adopt = (server: LocalServer) => void;

const ACCOUNT = 'tybatis';

export function randomSecret(): string {
  return randomBytes(15).toString('hex');
}

function urlVariable(datasource: string): string {
  return `${datasource.toUpperCase()}_DATABASE_URL`;
}

function datasourcesWithoutUrl(variables: Variables): string[] {
  return dataSourceNames.filter((name) => !isGiven(variables, urlVariable(name)));
}

function urlsFor(datasources: readonly string[], urlOf: (datasource: string) => string): Variables {
  return Object.fromEntries(datasources.map((name) => [urlVariable(name), urlOf(name)]));
}

/** The variables for a SQLite file for each datasource that has no URL yet. */
export function sqliteStorage(dataDir: string, variables: Variables): Variables {
  return urlsFor(datasourcesWithoutUrl(variables), (name) => pathToFileURL(join(dataDir, `${name}.db`)).href);
}

async function keptSecret(file: string): Promise<string> {
  await writeFile(file, randomSecret(), { flag: 'wx', mode: 0o600 }).catch((error: unknown) => {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  });
  const secret = (await readFile(file, 'utf8')).trim();
  if (!/^\w+$/.test(secret))
    throw new Error(`${file} must hold only letters and digits; delete it to get a new password`);
  return secret;
}

/** Every user of the machine can reach loopback, so root, which has no password, is locked. */
function setupSql(datasources: readonly string[], password: string): string {
  const statements = [
    `create user if not exists ${ACCOUNT}`,
    `alter user ${ACCOUNT} identified by '${password}'`,
    ...datasources.flatMap((name) => [`create database if not exists ${name}`, `grant all on ${name}.* to ${ACCOUNT}`]),
    ...['localhost', HOST, '::1', '%'].map((host) => `alter user if exists root@'${host}' account lock`),
  ];
  return statements.map((statement) => `${statement};\n`).join('');
}

async function mysqlStorage(dataDir: string, datasources: readonly string[], adopt: Adopt): Promise<Variables> {
  const folder = join(dataDir, 'mysql');
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const password = await keptSecret(join(folder, 'password'));
  const setupFile = join(folder, 'setup.sql');
  await writeFile(setupFile, setupSql(datasources, password), { mode: 0o600 });
  const { flavor, why } = await chooseServer(folder);
  console.log(`Starting ${await obtainServer(flavor)}. ${why}`.trim());
  const server = await startDatabase(flavor, { dataDir: folder, args: [`--init-file=${setupFile}`] });
  adopt(server);
  // Without TLS, MySQL takes a password only under its RSA key. On loopback nobody can put another key in its place.
  const query = flavor === 'mysql' ? '?allowPublicKeyRetrieval=true' : '';
  return urlsFor(datasources, (name) => `mysql://${ACCOUNT}:${password}@${HOST}:${server.port}/${name}${query}`);
}

/** Redis holds only the cache and the sign-in counts, so its data need not outlast it. */
async function redisStorage(adopt: Adopt): Promise<Variables> {
  const password = randomSecret();
  console.log('Starting Redis.');
  const server = await startRedis({ args: ['--requirepass', password] });
  adopt(server);
  return { REDIS_URL: `redis://:${password}@${HOST}:${server.port}` };
}

/** Starts the servers that no variable names, and gives the variables for them. */
export async function serverStorage(dataDir: string, variables: Variables, adopt: Adopt): Promise<Variables> {
  const datasources = datasourcesWithoutUrl(variables);
  return {
    ...(datasources.length > 0 && (await mysqlStorage(dataDir, datasources, adopt))),
    ...(!isGiven(variables, 'REDIS_URL') && (await redisStorage(adopt))),
  };
}
