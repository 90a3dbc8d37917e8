import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { runCommand } from '@tybatis/cli';
import { scratchDatabase, scratchFolder, scratchPostgres } from '@tybatis/testing';
import fc from 'fast-check';
import { createSessionFactory } from 'tybatis';
import { mysql } from 'tybatis/mysql';
import { postgres } from 'tybatis/postgres';
import { sqlite } from 'tybatis/sqlite';
import { afterAll, beforeAll, describe, expect } from 'vitest';
import { typesIn } from './admits.js';
import { chosen } from './rewrites/choices.js';
import { engines, settled } from './rewrites/database.js';
import { compareTwins } from './twins.js';
import { typedSchema, typedSelect } from './typed-selects.js';

const resultMaps = `<resultMap id="nested" type="Outer"><id property="id" column="id"/>
  <association property="one" javaType="Inner"><result property="x" column="x"/><result property="y" column="y"/></association>
  <collection property="many" ofType="Inner"><result property="y" column="y"/></collection></resultMap>`;
const results = ['resultType="map"', 'resultType="Row"', 'resultMap="nested"'];

describe.each(engines)('on %s', (engine) => {
  const selects = chosen((choose) => ({ result: choose.of(results), sql: typedSelect(choose, engine) }), 120);
  let folder, scratch, url;
  const open = () => ({ mysql, postgres, sqlite })[engine](url);
  const counts = { typed: 0, unknown: 0 };

  beforeAll(async () => {
    folder = scratchFolder();
    scratch = await { mysql: scratchDatabase, postgres: scratchPostgres }[engine]?.();
    url = scratch?.url ?? `sqlite:${join(folder.path, 'test.db')}`;
    const dataSource = open();
    for (const sql of typedSchema(engine)) await dataSource.execute({ sql, values: [] }, 'primary');
    await dataSource.close();
  });

  afterAll(async () => {
    await scratch?.drop();
    await folder.remove();
  });

  function writeMapper(statements) {
    const xml = statements.map(({ id, result, sql }) => `<select id="${id}" ${result}><![CDATA[${sql}]]></select>`);
    writeFileSync(join(folder.path, 'm.xml'), `<mapper namespace="m">${resultMaps}${xml.join('\n')}</mapper>`);
  }

  /** The statements that the server runs, with their rows. */
  async function withRows(statements, bigint) {
    writeMapper(statements);
    await using db = await createSessionFactory({ dataSource: open(), mappers: [folder.path], settings: { bigint } });
    const answered = [];
    for (const statement of statements) {
      const answers = [];
      for (const n of [3, 0.5]) answers.push((await settled(db.selectList(`m.${statement.id}`, { n }))).value);
      if (answers.every(Boolean)) answered.push({ ...statement, rows: answers.flat() });
    }
    return answered;
  }

  async function typesOf(statements, bigint) {
    writeMapper(statements);
    let text = '';
    const print = (more) => (text += more);
    const args = ['types', '-m', 'm.xml', '-u', url, '--setting', `bigint=${bigint}`];
    expect(await runCommand(args, { cwd: folder.path, env: {}, out: print, err: print }), text).toBe(0);
    return text;
  }

  compareTwins('a generated type admits the values that arrive', {
    cases: fc.record({
      bigint: fc.constantFrom('auto', 'auto', 'bigint', 'string'),
      statements: fc.array(selects, { minLength: 1, maxLength: 30, size: 'max' }),
    }),
    quickRuns: 5,
    async compare({ bigint, statements }, agree) {
      const answered = await withRows(
        statements.map((one, at) => ({ ...one, id: `s${at}` })),
        bigint,
      );
      const text = await typesOf(answered, bigint);
      const admits = typesIn(text);
      for (const { id, sql, rows } of answered) {
        const name = `M${id.toUpperCase()}Result`;
        const [type] = new RegExp(`${name} = [^]*?\\n}.*`).exec(text);
        counts[type.includes('x: unknown') ? 'unknown' : 'typed'] += 1;
        for (const row of rows) {
          agree(admits(name, row), true, `${sql}\ngave ${inspect(row, { depth: 4 })}\n${type}`);
        }
      }
    },
    afterwards: () => expect(counts.typed).toBeGreaterThan(counts.unknown),
  });
});
