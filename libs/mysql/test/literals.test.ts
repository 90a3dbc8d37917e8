import { inspect } from 'node:util';
import { onMysql } from '@tybatis/testing';
import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { cell, database, open, run } from './support.js';

const pieces = [...'\'"`\\?\n\r\0\x1a %_;#,()x1€縗¿😀', '-- ', '/*', '*/', '/*!', "\\'", '$&', "' or '", '\\\\'];
const hostileText = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 6 });

const operators = '= <> < >= <=> + - -- * / % div mod & | ^ << >> and or xor && || like'.split(' ');
/** Each has its placeholder with nothing between it and its neighbours. */
const expressions = [
  ...operators.flatMap((operator) => [`7 ${operator}?`, `?${operator.replace('--', '-')} 7`]),
  ...['-?', '~?', '!?', 'not?', 'binary?', '?is null', '?in(?,1)', '?between?and?', 'case?when?then?else?end'],
  ...["concat('\\\\',?,'''')", "'%'?'%'", '/* ? */?/* ? */', '?-- ?\n', '?#?\n', '/*!10000 ?*/', '/*!999999 ?,*/?'],
];

const modes = [
  ...['', 'NO_BACKSLASH_ESCAPES', 'ANSI_QUOTES', 'ANSI,NO_BACKSLASH_ESCAPES', 'TRADITIONAL'],
  ...['HIGH_NOT_PRECEDENCE,PIPES_AS_CONCAT,PAD_CHAR_TO_FULL_LENGTH', ...(onMysql ? [] : ['ORACLE', 'MSSQL'])],
];

const setters = `
  create procedure set_mode() set sql_mode = 'NO_BACKSLASH_ESCAPES';
  create procedure set_charset() set names gbk;
  create function with_mode() returns int deterministic begin set sql_mode = 'NO_BACKSLASH_ESCAPES'; return 1; end`;

const changes = [
  ...modes.map((mode) => [`set sql_mode = '${mode}'`]),
  ...['gbk', 'big5', 'sjis', 'latin1'].map((charset) => [`set names ${charset}`]),
  ["set session_track_system_variables = ''", 'set character_set_client = gbk'],
  ["/*!40101 set sql_mode = 'NO_BACKSLASH_ESCAPES' */"],
  ["prepare s from 'set sql_mode = ''NO_BACKSLASH_ESCAPES'''", 'execute s'],
  // The server undoes these when the routine ends, but goes on flagging the mode.
  ['call set_mode()'],
  ['call set_charset()'],
  ['select with_mode()'],
  ...(onMysql ? [] : [["set sql_mode = 'NO_BACKSLASH_ESCAPES'", "set statement sql_mode = '' for do 0"]]),
];

const hex = (text: string) => Buffer.from(text).toString('hex').toUpperCase();

it('keeps text as text beside every operator, whatever has changed the session', async () => {
  const source = open((await database(setters)).url);
  for (const [seed, statements] of changes.entries()) {
    const connection = await source.acquire('primary');
    for (const sql of statements) await run(connection, sql);
    const texts = fc.sample(hostileText, { seed, numRuns: expressions.length });
    for (const [at, expression] of expressions.entries()) {
      if (statements[0].includes('ORACLE') && /^7 %|^\?%/.test(expression)) continue;
      const text = `${texts[at]}€\\'`;
      const values = Array(expression.replace(/\/\* \? \*\/|(?:-- |#)\?/g, '').split('?').length - 1).fill(text);
      // Text that got out would add a column, take one away or break the syntax.
      const sql = `select (${expression}) is null or 1, hex(convert(? using utf8mb4)), 'end'`;
      const outcome = await run(connection, sql, [...values, text]).catch((error) => error);
      const context = `${statements.join('; ')}: ${expression} with ${JSON.stringify(text)}`;
      if (outcome.code === 'INVALID_PARAMETER') expect(expression, context).toBe("'%'?'%'");
      else expect(outcome.resultSets?.[0].rows ?? outcome.message, context).toEqual([[1, hex(text), 'end']]);
    }
    connection.release();
  }
});

it('reads the session again after a statement that changed it and then failed', async () => {
  const connection = await open((await database()).url, { multipleStatements: true }).acquire('primary');
  onTestFinished(() => connection.release());
  await run(connection, "set sql_mode = 'NO_BACKSLASH_ESCAPES'");
  await expect(run(connection, "set sql_mode = ''; select missing")).rejects.toThrow('missing');
  expect(await cell(connection, 'select ?', ["\\', 1 -- "])).toBe("\\', 1 -- ");
  const changing = "set sql_mode = 'NO_BACKSLASH_ESCAPES'; select '\\'', ?";
  await expect(run(connection, changing, ['x'])).rejects.toThrow('change of the SQL mode');
});

it.skipIf(onMysql).each([true, false])(
  'follows a character set that a block chose, sent whole: %s',
  async (isWhole) => {
    const connection = await open((await database()).url).acquire('primary');
    onTestFinished(() => connection.release());
    await run(connection, "set session_track_system_variables = ''");
    await connection.execute({ sql: 'begin not atomic set names gbk; end', values: [], isWhole });
    expect(await cell(connection, 'select hex(?)', ["😀€\\'"])).toBe(hex("😀€\\'"));
  },
);

it('finds placeholders after a name that ends in a backslash, under ANSI_QUOTES', async () => {
  const connection = await open((await database()).url).acquire('primary');
  onTestFinished(() => connection.release());
  await run(connection, "set sql_mode = 'ANSI_QUOTES'");
  expect(await cell(connection, 'select concat("a\\", ?) from (select 1 as "a\\") t', ['"'])).toBe('1"');
});

it('writes fractions as plain decimals, as far as a DECIMAL holds them', async () => {
  const source = open((await database()).url);
  const echoed = await Promise.all([2.5, -1.25e-7, 1e21, 1.5e300, 5e-324].map((n) => cell(source, 'select ?', [n])));
  expect(echoed).toEqual(['2.5', '-0.000000125', '1000000000000000000000', 1.5e300, 5e-324]);
});

it('names no column after a value', async () => {
  const source = open((await database()).url);
  const labels = async (sql: string, values: unknown[]) =>
    (await run(source, sql, values)).resultSets[0].columns.map(({ label }) => label);
  const columns = "?, ?, concat(?, 'x'), ? as a, ? b, case when ? then 1 end, now() + interval ? day, ? is null, 1 id";
  expect(await labels(`select ${columns}`, ['id', 'id', 'id', 'id', 'id', 1, 1, 'id'])).toEqual([
    '?',
    '?_2',
    "concat(?, 'x')",
    'a',
    'b',
    'case when ? then 1 end',
    'now() + interval ? day',
    '? is null',
    'id',
  ]);
  expect(await labels('select * from (select ?, ?) t', ['same', 'same'])).toEqual(['?', '?_2']);
  const [one, other] = [await run(source, 'select ?', ['one']), await run(source, 'select ?', ['another'])];
  expect(one.resultSets[0].columns).toBe(other.resultSets[0].columns);
});

it('shows no value in an error about a column', async () => {
  const source = open((await database()).url);
  const row = onMysql ? 'row' : '';
  for (const sql of [
    `select * from (values ${row}(?, ?)) t, missing`,
    `select * from (values ${row}(?, ?)) t where x`,
  ]) {
    expect(inspect(await run(source, sql, ['hunter2', 'hunter2']).catch((error) => error))).toMatch(
      /^(?!.*hunter2).*SQL_FAILED/s,
    );
  }
  const error = await run(source, 'select x from (select 1 a) t order by ?', [471147]).catch((thrown) => thrown);
  expect(inspect(error)).not.toContain('471147');
});
