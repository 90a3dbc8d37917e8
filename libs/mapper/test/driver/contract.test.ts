import { inspect } from 'node:util';
import { patience } from '@tybatis/testing';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { emptyDatabase, engines, rows } from './engines.js';

const code = (expected: string) => ({ name: 'TybatisError', code: expected });
const keysIn = ({ keyRows, generatedKeys }) => keyRows?.rows.map(([key]) => key) ?? generatedKeys;
const digits =
  '(select 0 as d union select 1 union select 2 union select 3 union select 4 union select 5 union select 6 union select 7 union select 8 union select 9)';
// MySQL's hash join would write most of the product to disk before it gave the first row.
const manyRows = (power: number) =>
  `select /*+ NO_BNL() */ t0.d, '${'x'.repeat(power > 5 ? 1000 : 1)}' as filler from ${Array.from({ length: power }, (_, at) => `${digits} t${at}`).join(', ')}`;

describe.each([...engines, 'postgres', 'example'])('the %s driver', (engine) => {
  /** For what the small driver of docs/extending.md says that it leaves out. */
  const inFull = it.skipIf(engine === 'example');
  const onPostgres = engine === 'postgres';
  const key =
    { sqlite: 'integer primary key', postgres: 'bigserial primary key' }[engine] ?? 'bigint primary key auto_increment';
  const postgresTypes = { double: 'float8', blob: 'bytea', datetime: 'timestamp', 'bit(1)': 'boolean' };
  const typeOf = (type) =>
    onPostgres ? type.replace(/^double|blob|datetime|bit\(1\)/, (name) => postgresTypes[name]) : type;
  const ignore = engine !== 'sqlite' ? 'insert ignore' : 'insert or ignore';
  const upsert =
    engine !== 'sqlite'
      ? 'on duplicate key update stock = stock + 1'
      : 'on conflict (name) do update set stock = stock + 1';

  async function shop(options = {}) {
    const open = await emptyDatabase(engine);
    const source = open(options);
    await rows(
      source,
      `create table item (id ${key}, name varchar(40) not null unique, stock int default 0 check (stock >= 0))`,
    );
    const names = async () => (await rows(source, 'select name from item order by id')).flat();
    const keys = async (sql, ...values) => keysIn(await source.execute({ sql, values, wantsKeys: true }, 'primary'));
    return { source, open, names, keys };
  }

  describe('values', () => {
    inFull('reads back each type, in any process zone', async () => {
      vi.stubEnv('TZ', 'America/New_York');
      const { source } = await shop();
      const cases = [
        ['int', -7, -7],
        ['bigint', 9007199254740991, 9007199254740991],
        ['bigint', 9007199254740993n, '9007199254740993'],
        ['bigint', '-9223372036854775808', '-9223372036854775808'],
        ['decimal(10,2)', '12.50', '12.50'],
        ['decimal(10,2)', 3, '3.00'],
        ['float', 0.1, 0.1],
        ['double', 1.5e-300, 1.5e-300],
        ...(onPostgres ? [] : [['tinyint(1)', true, 1]]),
        ['bit(1)', false, false],
        ['bit(1)', true, true],
        ['varchar(30)', 5, '5'],
        ['varchar(30)', 1e15, '1000000000000000'],
        ['text', 'it\'s \\ ? "😀" -- /*', 'it\'s \\ ? "😀" -- /*'],
        ['text', null, null],
        ['blob', new Uint8Array([9, 0, 39, 92, 255]).subarray(1), Buffer.from([0, 39, 92, 255])],
        ['blob', Buffer.alloc(0), Buffer.alloc(0)],
        ['json', '{"n": 9007199254740993, "a": [1.5]}', { n: '9007199254740993', a: [1.5] }],
        ['date', '2024-02-29', '2024-02-29'],
        ['date', new Date('2024-03-10T00:00:00Z'), '2024-03-10'],
        ['time', '13:14:15', '13:14:15'],
        ...['2024-03-10T02:30:00.120Z', '2024-02-29T00:00:00Z', '0050-01-02T03:04:05Z'].map((text) => [
          'datetime(3)',
          new Date(text),
          new Date(text),
        ]),
      ];
      await rows(source, `create table kinds (${cases.map(([type], at) => `c${at} ${typeOf(type)}`).join()})`);
      await rows(
        source,
        `insert into kinds values (${cases.map(() => '?').join()})`,
        cases.map(([, given]) => given),
      );
      const expected = cases.map(([, , value]) => value);
      expect(await rows(source, 'select * from kinds')).toEqual([expected]);
      vi.unstubAllEnvs();
    });

    it('keeps any text and any double', async () => {
      const { source } = await shop();
      const text = fc.string({
        unit: fc.constantFrom("'", '"', '\\', '?', '\n', '%', '`', ';', '\x1a', '縗', '😀', '$&', '*/'),
      });
      const double = fc.double({ noNaN: true, noDefaultInfinity: true }).filter((value) => value !== 0);
      const property = fc.asyncProperty(text, double, async (value, number) => {
        // MySQL takes a fraction for a DECIMAL, which it gives back as a string.
        const [[a, b, c]] = await rows(source, "select ? as a, '?' as b, ? as c -- ?", [value, number]);
        expect([a, b, Number(c)]).toEqual([value, '?', number]);
      });
      await fc.assert(property, { seed: 1, numRuns: 200 });
    });

    inFull('stores wall-clock times of the chosen zone', async () => {
      const { source, open } = await shop({ timezone: '+09:00' });
      await rows(source, `create table event (at ${typeOf('datetime')})`);
      await rows(source, 'insert into event values (?)', [new Date('2024-01-01T00:00:00Z')]);
      expect(await rows(source, 'select at from event')).toEqual([[new Date('2024-01-01T00:00:00Z')]]);
      expect(await rows(open(), 'select at from event')).toEqual([[new Date('2024-01-01T09:00:00Z')]]);
    });

    it('refuses what is not one SQL value, a wrong count and a bad LIMIT', async () => {
      const { source } = await shop();
      for (const value of [{ a: 1 }, [1, 2], { toSqlString: () => '1' }, undefined, NaN, new Date(NaN), () => 1]) {
        await expect(rows(source, 'select ?', [value])).rejects.toMatchObject(code('INVALID_PARAMETER'));
      }
      await expect(rows(source, 'select ?', [1, 2])).rejects.toMatchObject(code('INVALID_PARAMETER'));
      for (const limit of [-1, 1.5, 'abc', ...(onPostgres ? [] : [null])]) {
        await expect(rows(source, 'select 1 limit ?', [limit])).rejects.toMatchObject(code('INVALID_PARAMETER'));
      }
      expect(await rows(source, 'select 1 limit ? offset ?', ['1', 0])).toEqual([[1]]);
    });

    inFull('keeps repeated labels, shares layouts and follows a changed table', async () => {
      const { source, open } = await shop();
      const columns = async (sql) => (await source.execute({ sql, values: [] }, 'primary')).resultSets[0].columns;
      expect(await rows(source, 'select 1 as __proto__, 2 as __proto__')).toEqual([[1, 2]]);
      expect(await columns('select * from item')).toBe(await columns('select * from item where true'));
      await rows(open(), 'alter table item add column added date');
      expect((await columns('select * from item')).at(-1)).toMatchObject({
        label: 'added',
        kind: 'date',
        table: onPostgres ? undefined : 'item',
      });
    });
  });

  describe('writes', () => {
    it('counts matched rows', async () => {
      const { source, keys } = await shop();
      await keys('insert into item (name) values (?), (?)', 'a', 'b');
      expect((await source.execute({ sql: 'update item set stock = stock', values: [] }, 'primary')).affectedRows).toBe(
        2,
      );
    });

    // RETURNING leaves no doubt, and the conformance suites cover it.
    it.skipIf(engine === 'example' || onPostgres)('gives keys only when they are certain', async () => {
      const { source, keys } = await shop();
      const idsOf = async (...names) =>
        (await Promise.all(names.map((name) => rows(source, 'select id from item where name = ?', [name])))).flat(2);
      expect(await keys('insert into item (name) values (?)', 'a')).toEqual([1]);
      expect(await keys('insert into item (name) values (?), (?)', 'b', 'c')).toEqual([2, 3]);
      expect(await keys('insert into item values (?, ?, 0), (null, ?, 0) -- two', null, 'd', 'e')).toEqual([4, 5]);
      expect(await keys('insert into item (id, name) values (?, ?)', 50, 'f')).toEqual([50]);
      expect(await keys('insert into item (id, name) values (?, ?), (?, ?)', null, 'g', 100, 'h')).toEqual([]);
      expect(await keys('insert into item (ID, name) values (300, ?), (200, ?)', 'i', 'j')).toEqual([]);
      expect(await keys(`${ignore} into item (name) values (?), (?)`, 'a', 'k')).toEqual([]);
      expect(await keys(`${ignore} into item (name) values (?)`, 'a')).toEqual([]);
      expect(await keys(`${ignore} into item (name) values (?), (?)`, 'l', 'm')).toEqual(await idsOf('l', 'm'));
      expect(await keys(`insert into item (name) values (?), (?) ${upsert}`, 'n', 'b')).toEqual([]);
      expect(await keys(`insert into item (name) values (?) ${upsert}`, 'b')).toEqual([2]);
      expect(await keys("insert into item (name) select 'o' union select 'p'")).toEqual([]);
      expect(await keys("insert into item (name) select 'q'")).toEqual(await idsOf('q'));
      expect(await keys('insert into item (id, name) values (?, ?)', 9007199254740992n, 'r')).toEqual([
        '9007199254740992',
      ]);
      expect(await keys('insert into item (name) values (?), (?)', 's', 't')).toEqual([
        '9007199254740993',
        '9007199254740994',
      ]);
      await rows(source, 'create table tag (name varchar(9) primary key)');
      expect(await keys('insert into tag values (?)', 'a')).toEqual([]);
    });

    inFull('runs several statements only when allowed', async () => {
      const { source, open, names } = await shop();
      const sql = 'insert into item (name) values (?); insert into item (name) values (?); select count(*) from item;';
      await expect(rows(source, sql, ['a', 'b'])).rejects.toThrow(/multipleStatements/);
      expect(await rows(source, "select ';';")).toEqual([[';']]);
      const outcome = await open({ multipleStatements: true }).execute(
        { sql, values: ['a', 'b;'], wantsKeys: true },
        'primary',
      );
      expect(outcome).toMatchObject({ affectedRows: 2, resultSets: [{ rows: [[2]] }] });
      expect(keysIn(outcome)).toEqual([1, 2]);
      expect(await names()).toEqual(['a', 'b;']);
    });

    it('gives each failure its code and keeps values out of it', async () => {
      const { source, keys } = await shop();
      const secret = "se'cret for key 'hunter2";
      await keys('insert into item (name) values (?)', secret);
      await rows(
        source,
        'create table line (item_id bigint, note text, foreign key (item_id) references item (id) on delete restrict)',
      );
      await rows(source, 'insert into line (item_id) values (1)');
      const failures = [
        ['insert into item (name) values (?)', 'DUPLICATE_KEY'],
        ['insert into line values (9, ?)', 'FOREIGN_KEY_VIOLATION'],
        ['delete from item where name = ?', 'FOREIGN_KEY_VIOLATION'],
        ['update item set name = null where name = ?', 'CONSTRAINT_VIOLATION'],
        ['update item set stock = -1 where name = ?', 'CONSTRAINT_VIOLATION'],
        ["insert into item (id, name) values (?, 'x')", 'VALUE_REJECTED'],
        ['select nothing_here from item where name = ?', 'SQL_FAILED'],
        ['select , from item where name = ?', 'SQL_FAILED'],
      ];
      // The second time, a driver may have kept the statement.
      for (let time = 0; time < 2; time += 1) {
        for (const [sql, expected] of failures) {
          const error = await rows(source, sql, [secret]).catch((thrown) => thrown);
          expect(error, sql).toMatchObject({ ...code(expected), cause: expect.any(Error) });
          expect(inspect(error, { showHidden: true })).not.toMatch(/cret|hunter2/);
        }
      }
    });
  });

  describe('connections', () => {
    const add = (connection, name) => rows(connection, 'insert into item (name) values (?)', [name]);

    it('commits, rolls back, and survives a failed statement', async () => {
      const { source, names } = await shop();
      const connection = await source.acquire('primary');
      await connection.begin({ isolation: 'READ_COMMITTED' });
      await add(connection, 'a');
      await rows(connection, 'savepoint risk');
      await expect(add(connection, 'a')).rejects.toMatchObject(code('DUPLICATE_KEY'));
      if (onPostgres) await rows(connection, 'rollback to savepoint risk');
      expect([connection.inTransaction, await names()]).toEqual([true, []]);
      await connection.commit();
      await connection.begin({});
      await add(connection, 'b');
      await connection.rollback();
      await connection.begin({ readOnly: true });
      await expect(add(connection, 'c')).rejects.toMatchObject(code('READ_ONLY'));
      await (onPostgres ? connection.rollback() : connection.commit());
      await add(connection, 'd');
      connection.release();
      expect(await names()).toEqual(['a', 'd']);
    });

    it('never lends an open transaction, and fences a released handle', async () => {
      const { source, names } = await shop({ connectionLimit: 1 });
      const connection = await source.acquire('primary');
      await connection.begin({});
      await add(connection, 'a');
      connection.release();
      await expect(add(connection, 'b')).rejects.toMatchObject(code('CLOSED'));
      await rows(source, 'begin');
      await add(source, 'c');
      const next = await source.acquire('primary');
      expect(next.inTransaction).toBe(false);
      next.release();
      expect(await names()).toEqual(['c']);
    });

    it('does not pass on a changed session', async () => {
      const { source } = await shop({ connectionLimit: 1 });
      const [change, read] = {
        sqlite: ['pragma foreign_keys = off', 'pragma foreign_keys'],
        postgres: ['set row_security = off', "select current_setting('row_security')::boolean::int"],
      }[engine] ?? ['set foreign_key_checks = 0', 'select @@foreign_key_checks'];
      await rows(source, change);
      expect(await rows(source, read)).toEqual([[1]]);
    });

    it('serves many concurrent transactions', async () => {
      const { source, open } = await shop();
      await add(source, 'a');
      const sources = [source, open()];
      const bump = async (_: unknown, at: number) => {
        const connection = await sources[at % 2].acquire('primary');
        await connection.begin({});
        await rows(connection, 'update item set stock = stock + 1');
        await connection.commit();
        connection.release();
        await rows(source, 'update item set stock = stock + 1');
      };
      await Promise.all(Array.from({ length: 60 }, bump));
      expect(await rows(source, 'select stock from item')).toEqual([[120]]);
    });

    it('ends a wait for a connection at its deadline, timeout or signal', async () => {
      const source = (await emptyDatabase(engine))({ connectionLimit: 1, acquireTimeoutMs: 700 });
      const held = await vi.waitFor(() => source.acquire('primary'), patience);
      await expect(rows(source, 'select 1', [], { timeoutMs: 10 })).rejects.toMatchObject(code('STATEMENT_TIMEOUT'));
      await expect(source.acquire('primary', { signal: AbortSignal.timeout(10) })).rejects.toMatchObject(
        code('ABORTED'),
      );
      await expect(rows(source, 'select 1')).rejects.toMatchObject(code('POOL_TIMEOUT'));
      held.release();
      expect(source.poolStats()).toEqual([{ name: 'primary', limit: 1, inUse: 0, idle: 1, waiting: 0 }]);
    });

    it('stops a write that waits for a lock, and sends nothing once aborted', async () => {
      const { source, names } = await shop();
      await add(source, 'a');
      const holder = await source.acquire('primary');
      await holder.begin({});
      await rows(holder, 'update item set stock = 1');
      await expect(rows(source, "update item set name = 'late'", [], { timeoutMs: 100 })).rejects.toMatchObject(
        code('STATEMENT_TIMEOUT'),
      );
      await holder.commit();
      await expect(rows(holder, 'delete from item', [], { signal: AbortSignal.abort() })).rejects.toMatchObject(
        code('ABORTED'),
      );
      holder.release();
      expect(await names()).toEqual(['a']);
    });

    inFull('stops a long read or write at its timeout, and lets a short one through', async () => {
      const { source, names } = await shop({ connectionLimit: 1 });
      const endless = `select sum(d) from (${manyRows(11)}) t`;
      for (const sql of [endless, `insert into item (name) ${endless}`]) {
        await expect(rows(source, sql, [], { timeoutMs: 100 })).rejects.toMatchObject(code('STATEMENT_TIMEOUT'));
      }
      const send = (sql, ...values) => source.execute({ sql, values, timeoutMs: 20_000, wantsKeys: true }, 'primary');
      const added = await send('insert into item (name) values (?), (?)', 'a', 'b');
      expect([added.affectedRows, keysIn(added)]).toEqual([2, [1, 2]]);
      expect(await send('delete from item where name = ?', 'a')).toMatchObject({ affectedRows: 1 });
      await expect(send("insert into item (name) values ('b')")).rejects.toMatchObject(code('DUPLICATE_KEY'));
      await expect(send('update item set name = null')).rejects.toMatchObject(code('CONSTRAINT_VIOLATION'));
      expect((await send('select id + 9007199254740991 from item')).resultSets[0].rows).toEqual([['9007199254740993']]);
      expect(await names()).toEqual(['b']);
      const outlasting = expect(send(endless)).rejects.toMatchObject({ name: 'TybatisError' });
      await source.close();
      await outlasting;
    });

    it('drains on close', async () => {
      const { source, open } = await shop({ closeTimeoutMs: 20_000 });
      const connection = await source.acquire('primary');
      await connection.begin({});
      const closing = source.close();
      await expect(rows(source, 'select 1')).rejects.toMatchObject(code('CLOSED'));
      await add(connection, 'a');
      await connection.commit();
      connection.release();
      await closing;
      expect(await rows(open(), 'select name from item')).toEqual([['a']]);
    });

    it('rolls back what outlasts the deadline of close', async () => {
      const { source, open } = await shop({ closeTimeoutMs: 20 });
      const connection = await source.acquire('primary');
      await connection.begin({});
      await add(connection, 'a');
      await source.close();
      await expect(connection.commit()).rejects.toMatchObject(code('CONNECTION_LOST'));
      await expect(connection.describe('select 1')).rejects.toMatchObject({ name: 'TybatisError' });
      await add(open(), 'a');
    });
  });

  describe('streams', () => {
    inFull('gives every row in chunks', async () => {
      const connection = await (await shop()).source.acquire('primary');
      const stream = await connection.stream({ sql: `${manyRows(5)} where t0.d >= ?`, values: [0] });
      expect(stream.columns.map(({ label }) => label)).toEqual(['d', 'filler']);
      await expect(rows(connection, 'select 1')).rejects.toMatchObject(code('CONNECTION_BUSY'));
      const sizes: number[] = [];
      for (let chunk; (chunk = await stream.read());) sizes.push(chunk.length);
      expect(sizes.reduce((sum, size) => sum + size)).toBe(100_000);
      expect(Math.max(...sizes)).toBeLessThan(30_000);
      const empty = await connection.stream({ sql: 'select * from item', values: [] });
      expect([empty.columns.length, await empty.read()]).toEqual([3, undefined]);
      await expect(connection.stream({ sql: 'select * from nowhere', values: [] })).rejects.toMatchObject(
        code('SQL_FAILED'),
      );
      expect(await rows(connection, 'select 1')).toEqual([[1]]);
      connection.release();
    });

    inFull('frees the connection and keeps its transaction when left early or aborted', async () => {
      const { source, names } = await shop();
      const connection = await source.acquire('primary');
      await connection.begin({});
      await rows(connection, "insert into item (name) values ('a')");
      const left = await connection.stream({ sql: manyRows(10), values: [] });
      await left.read();
      await left.close();
      const abort = new AbortController();
      const aborted = await connection.stream({ sql: manyRows(10), values: [], signal: abort.signal });
      await aborted.read();
      abort.abort();
      await expect(aborted.read()).rejects.toMatchObject(code('ABORTED'));
      await connection.commit();
      await rows(connection, 'create table other (a int)');
      await rows(connection, 'drop table other');
      connection.release();
      expect(await names()).toEqual(['a']);
    });
  });

  describe('metadata', () => {
    it('describes a statement without running it', async () => {
      const { source, names } = await shop();
      const connection = await source.acquire('primary');
      expect(await connection.describe('select name as label from item where id = ?')).toMatchObject([
        { label: 'label', name: 'name', table: 'item', kind: 'text' },
      ]);
      expect(await connection.describe("insert into item (name) values ('a')")).toEqual([]);
      await expect(connection.describe('select nmae from item')).rejects.toThrow(/nmae/);
      connection.release();
      expect(await names()).toEqual([]);
    });

    it('reads tables, keys, cascades, views and triggers', async () => {
      const { source } = await shop();
      await rows(
        source,
        `create table line (item_id bigint not null, n int not null, extra json, twice int generated always as (n * 2) stored,
        primary key (n, item_id), foreign key (item_id) references item (id) on delete cascade)`,
      );
      await rows(source, 'create view stocked as select name from item where stock > 0');
      const body = 'begin update item set stock = 0; update item set stock = 1; end';
      if (onPostgres) await rows(source, `create function sell() returns trigger language plpgsql as '${body}'`);
      await rows(
        source,
        `create trigger sold after insert on line for each row ${onPostgres ? 'execute function sell()' : body}`,
      );
      const { tables } = await source.readSchema();
      expect(tables).toMatchObject([
        {
          name: 'item',
          primaryKey: ['id'],
          uniqueKeys: [['name']],
          foreignKeys: [],
          triggers: [],
          viewSql: undefined,
          columns: [
            { name: 'id', isAutoIncrement: true, isNullable: false },
            {
              name: 'name',
              type: expect.stringMatching(/^(varchar|character varying)\(40\)$/),
              kind: 'text',
              isNullable: false,
              hasDefault: false,
            },
            { name: 'stock', kind: 'integer', isNullable: true, hasDefault: true },
          ],
        },
        {
          name: 'line',
          primaryKey: ['n', 'item_id'],
          triggers: [expect.stringMatching(/^begin update item/)],
          columns: [
            { kind: 'bigint' },
            { isAutoIncrement: false },
            { kind: engine === 'example' ? 'text' : 'json', hasDefault: false },
            { isComputed: true },
          ],
          foreignKeys: [{ columns: ['item_id'], referencedTable: 'item', referencedColumns: ['id'], cascades: true }],
        },
        { name: 'stocked', viewSql: expect.stringMatching(/^\s*select.*item/is) },
      ]);
    });
  });
});
