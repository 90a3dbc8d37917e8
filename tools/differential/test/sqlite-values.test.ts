import { scratchDatabase } from '@tybatis/testing';
import fc from 'fast-check';
import { DecimalValue } from 'tybatis/extend';
import { mysql } from 'tybatis/mysql';
import { sqlite } from 'tybatis/sqlite';
import { afterAll, beforeAll } from 'vitest';
import { compareTwins } from './twins.js';

const cents = fc.oneof(
  fc.integer({ min: -300, max: 300 }),
  fc.integer({ min: -9999, max: 9999 }).map((n) => n * 100),
);
const instants = fc.date({ min: new Date('1975-01-01'), max: new Date('2037-01-01'), noInvalidDate: true });

/** For each column: its type, the values bound for it, and expressions that have no column's type. */
const columns = {
  whole: ['int', fc.integer({ min: -3, max: 3 }), ['whole + 0', 'coalesce(whole, 0)']],
  wide: ['bigint', fc.bigInt({ min: -3n, max: 3n }).map((n) => n + 2n ** 62n), ['wide + 0', 'abs(wide)']],
  price: [
    'decimal(12, 2)',
    cents.map((n) => new DecimalValue((n / 100).toFixed(2))),
    ['price * 2', 'abs(price)', '(select max(price) from item)'],
  ],
  ratio: ['double', fc.double({ min: -1e9, max: 1e9, noNaN: true }).map((n) => n + 0), ['abs(ratio)']],
  flag: ['boolean', fc.boolean(), ['(flag > 0)']],
  word: ['varchar(20)', fc.string({ unit: fc.constantFrom('1', '0', "'", '\\', '😀', 'z'), maxLength: 3 }), []],
  bytes: ['varbinary(20)', fc.uint8Array({ maxLength: 3 }), []],
  at: [
    'datetime(3)',
    fc.oneof(
      instants,
      instants.map((date) => new Date(date.setMilliseconds(0))),
    ),
    ['coalesce(at, at)'],
  ],
} as const;

const cases = fc.constantFrom(...Object.keys(columns)).chain((name) => {
  const [, value, expressions] = columns[name];
  const tests =
    name === 'word' ? ['= ?', '<> ?', 'in (?, ?)'] : ['= ?', '<> ?', '< ?', '>= ?', 'in (?, ?)', 'between ? and ?'];
  return fc.record({
    name: fc.constant(name),
    stored: fc.array(fc.option(value), { minLength: 1, maxLength: 4 }),
    other: value,
    filters: fc.array(fc.tuple(fc.constantFrom(name, ...expressions), fc.constantFrom(...tests)), {
      minLength: 1,
      maxLength: 4,
    }),
  });
});

let sources;

async function rows(source, sql, values = []) {
  const { columns: layout = [], rows: found = [] } =
    (await source.execute({ sql, values }, 'primary')).resultSets[0] ?? {};
  return found.map((row) =>
    row.map((cell, at) => (cell === null || !layout[at].decode ? cell : layout[at].decode(cell))),
  );
}

beforeAll(async () => {
  const database = await scratchDatabase();
  sources = [sqlite(':memory:', { timezone: '+05:45' }), mysql(database.url, { timezone: '+05:45' })];
  const definitions = Object.entries(columns).map(([name, [type]]) => `${name} ${type}`);
  for (const source of sources) await rows(source, `create table item (id int, ${definitions.join(', ')})`);
  return () => database.drop();
});
afterAll(() => Promise.all(sources.map((source) => source.close())));

compareTwins('SQLite stores and compares bound values as MySQL does', {
  cases,
  quickRuns: 60,
  async compare({ name, stored, other, filters }, agree) {
    const both = (sql, values) => Promise.all(sources.map((source) => rows(source, sql, values)));
    await both('delete from item');
    await both(`insert into item (id, ${name}) values ${stored.map((_, id) => `(${id}, ?)`).join(', ')}`, stored);
    agree(...(await both(`select ${name} from item order by id`)));
    for (const [subject, test] of filters) {
      const values = [stored[0], other].slice(0, test.split('?').length - 1);
      agree(...(await both(`select id from item where ${subject} ${test} order by id`, values)), `${subject} ${test}`);
    }
  },
});
