import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { mysqlDialect } from '../../src/sql/dialects/mysql.js';
import { sqliteDialect } from '../../src/sql/dialects/sqlite.js';
import { splitScript } from '../../src/sql/script/split-script.js';
import { add, create, project } from './project.js';

const split = (text, dialect = mysqlDialect, arePlain = false) =>
  splitScript({ text, path: 'a.sql', encoding: 'utf8' }, dialect, arePlain).map(({ sql }) =>
    sql.replace(/^(?:--|#).*/gm, '').trim(),
  );

describe.each([mysqlDialect, sqliteDialect])('a down section on $name', (dialect) => {
  it.each([
    ['-- migrate:up', '-- migrate:down transaction:false'],
    ['-- +goose Up', '--+goose down'],
    ['-- +migrate Up', '-- +migrate Down notransaction'],
    ['-- // the start', '-- //@UNDO'],
    ['', '--// @undo'],
    ['-- !Ups', '# --- !Downs'],
    ['-- Up Migration', '-- Down Migration'],
    ['-------\n-- Up\n-------', '-------\n-- Down\n-------'],
    ['', '---- create above / drop below ----'],
  ])('is left out after "%s" and "%s"', (up, down) => {
    expect(split(`${up}\nselect 1;\n${down}\ndrop table it's;`, dialect)).toEqual(['select 1']);
  });

  it('ends an open statement, ends at an up section, and is no part of a string', () => {
    const text = "select 1\n-- migrate:down\ndrop table a;\n-- migrate:up\nselect '\n-- migrate:down\n';";
    expect(split(text, dialect)).toEqual(['select 1', "select '\n\n'"]);
  });

  it('is refused when in doubt', () => {
    expect(() => split('select 1;\n-- Rollback:\ndrop table a;', dialect)).toThrow(
      /seems to open a down section.*a.sql:2/,
    );
    expect(split('-- down the list\nselect 1;\n-- Rollback:\n-- drop table a;', dialect)).toEqual(['select 1']);
  });
});

it.each([
  ['use shop\nselect 1\\G select 2\\g', ['use shop', 'select 1', 'select 2']],
  ["DELIMITER '//'\nselect 1; select '//'//", ['select 1', "select '//'"]],
  ['-- @DELIMITER $\nselect 1$\n-- @DELIMITER ;\nselect 2', ['select 1', 'select 2']],
  [
    'create procedure p() if 1 then do 1; else do 2; end if; do 3',
    ['create procedure p() if 1 then do 1; else do 2; end if', 'do 3'],
  ],
  ['delimiter |\nif 1 then do 1; end if; do 2|', ['if 1 then do 1; end if', 'do 2']],
  [
    "set sql_mode = concat(@@sql_mode, ',NO_BACKSLASH_ESCAPES'); do '\\'; do 2",
    [expect.any(String), "do '\\'", 'do 2'],
  ],
])('cuts %j as the mysql client does', (text, statements) => {
  expect(split(text)).toEqual(statements);
});

it("follows the server's own mode for backslashes", () => {
  expect(split("do '\\'; set sql_mode = ''; do '\\';'", mysqlDialect, true)).toEqual([
    "do '\\'",
    "set sql_mode = ''",
    "do '\\';'",
  ]);
});

it("refuses the clients' own commands", () => {
  expect(() => split('select 1;\nsource more.sql')).toThrow(/command of the database's client.*a.sql:2/);
  expect(() => split('.read more.sql', sqliteDialect)).toThrow(/command of the database's client/);
});

it('applies a folder for each migration, and no down file', async () => {
  const { up, notes } = await project('sqlite', {
    '1_start/migration.sql': create,
    '2_more/up.sql': add('b'),
    '2_more/down.sql': add('wrong'),
    '3_c.up.sql': add('c'),
    '3_c.down.sql': add('wrong'),
    '4-d-up.sql': add('d'),
    '4-d-down.sql': add('wrong'),
    '5-count-down.sql': add('e'),
    '.old/1-a.sql': add('wrong'),
  });
  expect([(await up())[0], await notes()]).toEqual(['1_start/migration.sql', ['b', 'c', 'd', 'e']]);
});

it.each(['2024/2-b.sql', '2-b.down.sql', '2-b/more.sql', '2-b.sql.gz', '2-b.sql.txt'])(
  'does not pass over %s',
  async (name) => {
    const { up } = await project('sqlite', { '1-a.sql': create, [name]: add('b') });
    await expect(up()).rejects.toMatchObject({ code: 'MIGRATION_INVALID', message: expect.stringContaining(name) });
  },
);

it('refuses a file over the limit, and a dump of the history, before anything runs', async () => {
  const { up, states, write, directory } = await project('sqlite', { '1-a.sql': create, '2-b.sql': '' });
  truncateSync(join(directory, '2-b.sql'), 256 * 2 ** 20 + 1);
  await expect(up()).rejects.toThrow(/larger than 256 MiB/);
  write('2-b.sql', 'DROP TABLE IF EXISTS `tybatis_migrations`;');
  await expect(up()).rejects.toThrow(/leave that table out/);
  expect(await states()).toEqual(['pending', 'pending']);
});
