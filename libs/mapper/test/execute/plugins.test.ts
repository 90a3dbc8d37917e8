import { expect, test } from 'vitest';
import { openBank, recordingLogger } from '../support/bank.js';

test('hooks run in order around a call, and all but executor for nested selects too', async () => {
  const steps = [];
  const tracer = (name) => ({
    async executor({ operation }, proceed) {
      steps.push(`${name} ${operation}`);
      return proceed().finally(() => steps.push(`${name} done`));
    },
  });
  const note = (point) => (_, statement) => void steps.push(`${point} ${statement.id}`);
  const inner = { parameters: note('parameters'), statement: note('statement'), results: note('results') };
  const { db } = await openBank('sqlite', { plugins: [tracer('a'), inner, tracer('b')] });
  await db.selectList('bank.statements');
  expect([...new Set(steps)]).toEqual([
    'a list',
    'b list',
    'parameters bank.statements',
    'statement bank.statements',
    'parameters bank.amountsOf',
    'statement bank.amountsOf',
    'results bank.amountsOf',
    'results bank.statements',
    'b done',
    'a done',
  ]);
});

test('what a statement hook adds is part of the cache key, and applies to pages and cursors', async () => {
  let owner = 'ann';
  const statement = ({ sql, values }) => ({
    sql: sql.replace('order by', 'where name = ? order by'),
    values: [...values, owner],
  });
  const results = (names) => names.map((name) => name.toUpperCase());
  const { db, names } = await openBank('sqlite', { plugins: [{ statement, results }] });
  await db.transactions.run(async () => {
    expect(await names()).toEqual(['ANN']);
    owner = 'bob';
    expect(await names()).toEqual(['BOB']);
  });
  expect(await db.selectPage('bank.names', {}, { page: 1, pageSize: 5 })).toEqual({
    items: ['BOB'],
    total: 1,
    page: 1,
    pageSize: 5,
  });
  for await (const name of db.selectCursor('bank.names')) owner = name;
  expect(owner).toBe('BOB');
});

test("a generated key reaches the caller's object when a hook replaced the parameters", async () => {
  const parameters = (params, { kind }) => (kind === 'insert' ? { name: `${params.name}!` } : undefined);
  const { db, names } = await openBank('sqlite', { plugins: [{ parameters }] });
  const row = { name: 'c' };
  await db.insert('bank.open', row);
  expect([row, await names()]).toEqual([{ id: 3, name: 'c' }, ['ann', 'bob', 'c!']]);
});

test('events and logs name the statement and hold no value, and a failing observer fails nothing', async () => {
  const logger = recordingLogger();
  const { db } = await openBank('mysql', { logger, name: 'bank', settings: { slowStatementMs: 100 } });
  const events = [];
  db.observe({ onStatement: (event) => events.push(event) });
  const stop = db.observe({ onStatement: () => expect.unreachable() });
  await db.insert('bank.open', { name: 'private' });
  stop();
  const error = await db.insert('bank.open', { name: 'private' }).catch((thrown) => thrown);
  await db.selectOne('bank.sleep', 0.15);
  expect(error).toMatchObject({
    code: 'DUPLICATE_KEY',
    statement: 'bank.open',
    file: expect.stringContaining('bank.xml'),
    cause: { errno: 1062 },
  });
  expect(error.stack).toContain('plugins.test.ts');
  expect(events).toMatchObject([
    { dataSource: 'bank', kind: 'insert', rows: 1, error: undefined },
    { error },
    { rows: 1 },
  ]);
  expect(logger.lines.filter(({ level }) => level === 'error')).toHaveLength(1);
  expect(logger.lines.at(-1)).toMatchObject({ level: 'warn', message: 'slow statement', statement: 'bank.sleep' });
  expect(JSON.stringify(logger.lines)).not.toContain('private');
});
