import { generateKeyPairSync } from 'node:crypto';
import { dataSourceNames, portVariable, serviceNames, urlVariable } from '@tybatis/contracts/services';
import { freePort, startDatabase } from '@tybatis/local-servers';
import { servicesAtScale } from '@tybatis/testing';
import { createConnection, type Connection, type RowDataPacket } from 'mysql2/promise';
import { Child } from '../harness/child.js';
import { fromRoot } from '../paths.js';

export const credentials = { username: 'admin', password: 'the benchmark' };

/** The whole data fits in memory. Durability is off only to load it sooner. */
const serverArgs = [
  '--innodb-buffer-pool-size=4G',
  '--innodb-redo-log-capacity=2G',
  '--innodb-flush-log-at-trx-commit=2',
  '--innodb-doublewrite=0',
  '--skip-log-bin',
  '--performance-schema-consumer-events-statements-cpu=ON',
];

/** The three built services on a MySQL of their own. */
export interface Deployment {
  readonly urls: Readonly<Record<string, string>>;
  readonly server: Connection;
}

export interface DeploymentOptions {
  /** How many users, and how many orders. */
  readonly size: number;
  readonly redisUrl: string;
  readonly dataDir: string | undefined;
}

async function fillOnce(server: Connection, serverUrl: string, size: number): Promise<void> {
  const [marks] = await server.query<RowDataPacket[]>('show databases like ?', [`filled${size}`]);
  if (marks.length > 0) return;
  console.error('Loading the services with data...');
  await Promise.all(
    Object.entries(servicesAtScale.fillingSql(size, size)).map(async ([name, sql]) => {
      const connection = await createConnection({ uri: `${serverUrl}/${name}`, multipleStatements: true });
      await connection.query(sql).finally(() => connection.end());
    }),
  );
  await server.query(`create database filled${size}`);
}

async function listening(child: Child): Promise<void> {
  while ((await child.next<{ event: string }>()).event !== 'listening');
}

/** Runs `work` on a deployment. Data that `dataDir` holds from an earlier run is used again. */
export async function withDeployment<Result>(
  { size, redisUrl, dataDir }: DeploymentOptions,
  work: (deployment: Deployment) => Promise<Result>,
): Promise<Result> {
  const mysql = await startDatabase('mysql', { dataDir, args: serverArgs });
  const children: Child[] = [];
  let server: Connection | undefined;
  try {
    server = await createConnection(mysql.url);
    const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    const env: Record<string, string> = {
      REDIS_URL: redisUrl,
      ADMIN_PASSWORD: credentials.password,
      SIGNING_KEY: privateKey.export({ type: 'pkcs8', format: 'pem' }).toString(),
    };
    for (const name of dataSourceNames) {
      await server.query(`create database if not exists ${name}`);
      env[`${name.toUpperCase()}_DATABASE_URL`] = `${mysql.url}/${name}`;
    }
    const urls: Record<string, string> = {};
    for (const name of serviceNames) {
      const port = await freePort();
      env[portVariable(name)] = String(port);
      env[urlVariable(name)] = urls[name] = `http://127.0.0.1:${port}`;
    }
    children.push(...serviceNames.map((name) => new Child(name, fromRoot('dist/apps', name, 'main.js'), { env })));
    await Promise.all(children.map(listening));
    await fillOnce(server, mysql.url, size);
    return await work({ urls, server });
  } finally {
    await Promise.all(children.map((child) => child.stop()));
    server?.destroy();
    await mysql.stop();
  }
}
