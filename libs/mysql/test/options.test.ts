import { inspect } from 'node:util';
import { freePort } from '@tybatis/local-servers';
import { expect, it } from 'vitest';
import { mysql } from '../src/index.js';
import { cell, database, open } from './support.js';

function thrownBy(work: () => unknown): unknown {
  try {
    return work();
  } catch (error) {
    return error;
  }
}

it.each([
  'hunter2',
  'postgres://u:hunter2@127.0.0.1/d',
  'mysql://u:hunter2%@127.0.0.1/d',
  'mysql://u:1?hunter2@127.0.0.1/d',
  'mysql://u:1/hunter2@127.0.0.1/d',
  'mysql://u:hunter2#@127.0.0.1/d',
  undefined,
])('refuses the URL %s without quoting it', (url) => {
  const error = thrownBy(() => mysql(url));
  expect(error).toMatchObject({ code: 'INVALID_CONFIG' });
  expect(inspect(error)).not.toContain('hunter2');
});

it.each([
  ['', { conectionLimit: 1 }, /connectionLimit/],
  ['?useUnicode=true', {}, /no option "useUnicode"/],
  ['?useSSL=maybe', {}, /true or false/],
  ['?sslMode=always', {}, /one of DISABLED/],
  ['?sslCa=missing.pem', {}, /PEM file: ENOENT/],
  ['', { sslCa: import.meta.dirname }, /PEM file/],
  ['', { connectionCollation: "utf8mb4_bin, sql_mode = ''" }, /connectionCollation/],
  ['', { connectionCollation: 'latin1_bin' }, /connectionCollation/],
  ['', { connectionLimit: 0 }, /whole number/],
  ['', { ssl: { cA: '' } }, /ssl has no option/],
  ['?ssl=maybe', {}, /true or false/],
  ['', { timezone: "Nowhere'" }, /timezone/],
  ['', { replicas: 'mysql://127.0.0.1' }, /list/],
])('refuses the options %s %o', (query, options, message) => {
  expect(() => mysql(`mysql://u@127.0.0.1/d${query}`, options)).toThrow(message);
});

it('connects on first use, and shows the password nowhere', async () => {
  const port = await freePort();
  const source = open(`mariadb://u:hunter2@127.0.0.1:${port}/shop?connectionLimit=3`);
  expect(source.entryScope).toContain(`"127.0.0.1:${port}","shop"`);
  expect(source.poolStats()).toMatchObject([{ limit: 3, idle: 0 }]);
  const error = await cell(source, 'select 1').catch((thrown) => thrown);
  expect(error).toMatchObject({ code: 'CONNECTION_FAILED', cause: { code: 'ECONNREFUSED' } });
  expect(inspect([source, error], { depth: 9, showHidden: true })).not.toContain('hunter2');
});

it('says why the server turned it away', async () => {
  const { url } = await database();
  await expect(cell(open(`${url}_missing`), 'select 1')).rejects.toThrow(/cannot connect.*Unknown database/);
});
