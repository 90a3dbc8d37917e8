import { defaultDialect, compileStatement, loadMappers, readSql, resolveEnvironment } from '@tybatis/mapper/tooling';
import fc from 'fast-check';
import { defineMapper, selectList } from 'tybatis';
import { expect, test } from 'vitest';
import { tryStatements } from '../src/trials/try-statements.js';
import { placeholderUse } from '../src/sql/placeholder-use.js';
import { Catalogue, Query } from '../src/sql/query.js';

const catalogue = new Catalogue(defaultDialect);

test('no SQL, however broken, makes the reading of its names fail', () => {
  const words = `select from with recursive as union all left join on insert into values update set delete where in
    case when then coalesce count cast over between and t . * , ( ( ) ) ? ? = + 'a' 1`.split(/\s+/);
  const property = fc.property(fc.array(fc.constantFrom(...words), { maxLength: 16, size: 'max' }), (parts) => {
    expect(() => {
      for (const statement of readSql(parts.join(' '), defaultDialect).statements) {
        const query = new Query(statement, catalogue);
        statement.tokens.forEach((_token, at) => placeholderUse(query, at));
      }
    }).not.toThrow();
  });
  fc.assert(property, { seed: 4, numRuns: 2000 });
});

test('the variants are SQL that calls really give, and cover every branch that a call can reach', async () => {
  const env = resolveEnvironment();
  const atom = fc.constantFrom(
    's == null',
    "s == 'xx'",
    "s != 'yy'",
    "s != ''",
    'n > 1',
    'n == 1',
    'n lte 0',
    'b',
    '!b',
  );
  const condition = fc.oneof(
    atom,
    fc.tuple(atom, fc.constantFrom('and', 'or'), atom).map((parts) => parts.join(' ')),
  );
  const { body } = fc.letrec<{ body: string; node: string }>((tie) => ({
    body: fc.array(tie('node'), { minLength: 1, maxLength: 3 }).map((nodes) => nodes.join('')),
    node: fc.oneof(
      { maxDepth: 2 },
      fc.constant(' @ '),
      fc.tuple(condition, tie('body')).map(([test, inside]) => `<if test="${test}"> @ ${inside}</if>`),
      fc
        .tuple(condition, condition, tie('body'))
        .map(
          ([one, two, inside]) =>
            `<choose><when test="${one}"> @ </when><when test="${two}"> @ ${inside}</when><otherwise> @ </otherwise></choose>`,
        ),
    ),
  }));
  const calls = [null, '', 'xx', 'yy', 'zz'].flatMap((s) =>
    [0, 1, 2].flatMap((n) => [true, false].map((b) => ({ s, n, b }))),
  );
  const words = (sql: string) => sql.trim().split(/\s+/).join(' ');

  const property = fc.asyncProperty(body, async (text) => {
    let count = 0;
    const script = `<script>select ${text.replaceAll('@', () => `w${count++}`)}</script>`;
    const mappers = await loadMappers([defineMapper('p', { a: selectList(script) })], env);
    const [only] = (await tryStatements(mappers, { env, catalogue, plugins: [], prepare: undefined })).values();
    const render = compileStatement(only.statement, env);
    const real = calls.map((params) => words(render(params).sql));
    const tried = only.trials.map(({ variant }) => words(variant.sql));
    expect(real).toEqual(expect.arrayContaining(tried));
    expect(new Set(tried.join(' ').split(' '))).toEqual(new Set(real.join(' ').split(' ')));
  });
  await fc.assert(property, { seed: 4, numRuns: 200 });
});
