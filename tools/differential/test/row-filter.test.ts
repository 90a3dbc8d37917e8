import { onMysql } from '@tybatis/testing';
import fc from 'fast-check';
import { rowFilter } from 'tybatis';
import { describe, expect } from 'vitest';
import { chosen } from './rewrites/choices.js';
import { engines, settled, useDatabase } from './rewrites/database.js';
import { coveredTables, tenantSchema, TenantSqlWriter } from './rewrites/tenant-sql.js';
import { compareTwins } from './twins.js';

const mapper = '<select id="read" resultType="map">${sql}</select><update id="write">${sql}</update>';
const cell = fc.constantFrom(1, 2, 3, null);
const rows = fc.array(fc.tuple(cell, cell, fc.constantFrom(1, 2, 1, 3, null)), {
  minLength: 2,
  maxLength: 7,
  size: 'max',
});
const contents = fc.record({ note: rows, tag: rows, box: rows, plain: rows });

function inAnyOrder(found) {
  return found.map((row) => JSON.stringify(row)).sort();
}

describe.each(engines)('on %s', (engine) => {
  let tenants;
  const filter = rowFilter({ column: 'tenant', value: () => tenants, except: ['plain'] });
  const database = useDatabase(engine, mapper, tenantSchema(), filter);
  const counts = { all: 0, compared: 0, differsUnfiltered: 0 };

  async function fill(run, tables) {
    for (const [table, tableRows] of Object.entries(tables)) {
      const values = tableRows.map((row, index) => [index + 1, ...row.slice(0, table === 'plain' ? 2 : 3)]);
      await run(`insert into ${table} values ${values.map((row) => `(${row.map(String).join(', ')})`).join(', ')}`);
    }
    await run('insert into lone select tenant from box');
  }

  function compareAll(isWrite) {
    return ({ tables, own, mode, statements }, agree) =>
      database.inSession(mode, async (session) => {
        tenants = own.length === 1 ? own[0] : own;
        const run = (sql) => filter.off(() => session.selectList('m.run', { sql }));
        const isOwn = `(coalesce(tenant, 0) in (${[-1, ...own].join(', ')}))`;
        const stored = (where) =>
          run(
            coveredTables
              .map((table) => `select '${table}' as t, id, k, v, tenant from ${table} where ${where}`)
              .join(' union all '),
          ).then(inAnyOrder);
        /** What `work` gave, with all that it did undone. */
        async function tried(work) {
          await run('savepoint tried');
          const result = await work();
          await run('rollback to savepoint tried');
          return result;
        }
        await fill(run, tables);
        const othersBefore = await stored(`not ${isOwn}`);

        for (const written of statements) {
          const params = { sql: written.replaceAll('SCHEMA', database.name), n: 2, own: own[0] ?? 1, nothing: null };
          const call = () =>
            settled(
              isWrite ? session.update('m.write', params) : session.selectList('m.read', params).then(inAnyOrder),
            );
          const state = async () => isWrite && [await stored(isOwn), inAnyOrder(await run('select * from plain'))];
          counts.all += 1;
          const plain = await tried(async () => {
            for (const table of [...coveredTables, 'lone']) await run(`delete from ${table} where not ${isOwn}`);
            const result = await filter.off(call);
            if (result.code) return undefined;
            const newRows = isWrite ? await stored('tenant is null') : [];
            for (const table of newRows.length > 0 ? coveredTables : [])
              await run(`update ${table} set tenant = ${own[0] ?? 0} where tenant is null`);
            return { result, state: await state() };
          });
          await tried(async () => {
            database.sent = [];
            const result = await call();
            const message = `${params.sql}\n${database.sent[0]?.sql}\n${database.sent[0]?.error?.message}`;
            // Whatever came of it, and even if it is no sound SQL.
            if (result.code) await run('rollback to savepoint tried');
            if (isWrite) agree(await stored(`not ${isOwn}`), othersBefore, message);
            // MariaDB loses sight of a common table inside a nested WITH, where it would read the real table.
            const isLost = /Table '\w+\.tybatis_\w+' doesn't exist/.test(message) && !onMysql;
            if (!plain || isLost || isFairRefusal(result.code, params.sql, own, tables)) return;
            agree({ result, state: await state() }, plain, message);
            counts.compared += 1;
          });
          const unfiltered = plain && (await tried(() => filter.off(call)));
          if (JSON.stringify(unfiltered) !== JSON.stringify(plain?.result)) counts.differsUnfiltered += 1;
        }
      });
  }

  for (const [name, isWrite] of [
    ["a filtered select sees a database of the caller's rows alone", false],
    ["a filtered write changes a database of the caller's rows alone", true],
  ]) {
    const statement = chosen((choose) => new TenantSqlWriter(choose, engine)[isWrite ? 'write' : 'read'](), 300);
    compareTwins(name, {
      cases: fc.record({
        tables: contents,
        own: fc.constantFrom([1], [1], [2], [1], [1, 3], []),
        mode: fc.constantFrom(
          '',
          'ANSI_QUOTES,NO_BACKSLASH_ESCAPES',
          'PIPES_AS_CONCAT,HIGH_NOT_PRECEDENCE,IGNORE_SPACE',
        ),
        statements: fc.array(statement, { minLength: 1, maxLength: 10, size: 'max' }),
      }),
      quickRuns: 15,
      compare: compareAll(isWrite),
      afterwards() {
        expect(counts.compared).toBeGreaterThan(counts.all / 2);
        expect(counts.differsUnfiltered).toBeGreaterThan(counts.all / 8);
      },
    });
  }
});

/** The writes that a database of the caller's rows would take, and that the manual says are refused. */
function isFairRefusal(code, sql, own, tables) {
  if (code === 'FILTER_REFUSED' && /\b(?:update|delete)\b.* w[ ,].*right join/s.test(sql)) return true;
  const [, table, values = ''] = /^insert (?:into )?(note|tag|box)\b(?: \([^)]*\) values (.*))?/s.exec(sql) ?? [];
  if (table === undefined) return false;
  if (code === 'FILTER_REFUSED') return own.length !== 1;
  const keys = [...values.matchAll(/\((\d+), #\{n\}/g)].map(([, key]) => Number(key));
  const meetsOther = keys.some((key) => key <= tables[table].length && !own.includes(tables[table][key - 1][2]));
  if (meetsOther) expect(code, sql).toBe('DUPLICATE_KEY');
  return meetsOther;
}
