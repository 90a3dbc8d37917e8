import { scratchDatabase } from '@tybatis/testing';
import fc from 'fast-check';
import Database from 'libsql';
import { createConnection } from 'mysql2/promise';
import { expect, onTestFinished, test } from 'vitest';
import { tokenize } from '../../src/sql/tokenize.js';
import { dialects } from '../support/dialects.js';

const runs = 600;
const noise = fc
  .array(fc.constantFrom(...`'"\`[]\\?@#$:;.-*/!+, \n\r\t\v\0\x7f\ufeffaeé1`, ', ?', '--', '/*', '*/', "''"), {
    maxLength: 5,
  })
  .map((parts) => parts.join(''));
const wrappers = [
  "'§'",
  '1 "§"',
  '"§"',
  '1 `§`',
  '1 [§]',
  '1 /*§*/',
  '1 /*+§*/',
  '1 --§\n',
  '1 #§\n',
  '1§',
  '@a§',
  '§',
];
const item = fc.tuple(fc.constantFrom('?', ...wrappers), noise).map(([wrapper, text]) => wrapper.split('§').join(text));
const selects = fc.sample(fc.array(item, { minLength: 1, maxLength: 2 }), { seed: 1, numRuns: runs });

/** The selects that the tokenizer is sure of, each with the number of placeholders that it finds. */
function certainSelects(dialect) {
  return selects.flatMap((items) => {
    const sql = `select /*+ a */ ${items.join(', ')}, ? as last`;
    const { tokens, isCertain } = tokenize(sql, dialect);
    const isPlain = tokens.every(({ kind, value }) => kind !== 'parameter' && value !== ';');
    return isCertain && isPlain ? { sql, count: tokens.filter(({ kind }) => kind === 'placeholder').length } : [];
  });
}

test('MySQL finds the placeholders that the tokenizer is sure of, in any SQL mode', async () => {
  const scratch = await scratchDatabase();
  onTestFinished(scratch.drop);
  const connection = await createConnection(scratch.url);
  onTestFinished(() => connection.end());
  let accepted = 0;
  for (const mode of ['', 'ANSI_QUOTES', 'NO_BACKSLASH_ESCAPES']) {
    await connection.query('set sql_mode = ?', [mode]);
    for (const { sql, count } of certainSelects(dialects.mysql)) {
      const prepared = await connection.prepare(sql).catch(() => undefined);
      if (!prepared) continue;
      expect.soft([mode, sql, prepared.statement.parameters.length]).toEqual([mode, sql, count]);
      connection.unprepare(sql);
      accepted += 1;
    }
  }
  expect(accepted).toBeGreaterThan(runs / 4);
});

test('SQLite gives the last value to the last placeholder', () => {
  const database = new Database(':memory:');
  onTestFinished(() => void database.close());
  let accepted = 0;
  for (const { sql, count } of certainSelects(dialects.sqlite)) {
    let statement;
    try {
      statement = database.prepare(sql);
    } catch {
      continue;
    }
    const [row] = statement.all(Array.from({ length: count }, (_, at) => at + 1));
    if (!('last' in row)) continue;
    expect.soft([sql, row.last]).toEqual([sql, count]);
    accepted += 1;
  }
  expect(accepted).toBeGreaterThan(runs / 10);
});
