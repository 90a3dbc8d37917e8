import { createSessionFactory, defineMapper, selectList, selectOne, update } from 'tybatis';
import { expect, it, onTestFinished } from 'vitest';
import { mysql } from '../src/index.js';
import { database } from './support.js';

async function mapperOn(schema: string, methods, { timezone = 'UTC', ...options } = {}) {
  const scratch = await database(schema);
  const mapper = defineMapper('m', methods);
  const db = await createSessionFactory({
    dataSource: mysql(scratch.url, { timezone }),
    mappers: [mapper],
    ...options,
  });
  onTestFinished(() => db.close());
  return { m: db.getMapper(mapper), db, scratch };
}

it.each(['+08:00', '-05:00'])("takes a Date's day and time of day in the zone %s", async (timezone) => {
  const { m } = await mapperOn(
    "create table trip (day date, clock time(6)); create procedure tide(out at datetime(6)) set at = '2024-05-01 23:15:00.000007'",
    {
      add: update('insert into trip values (#{at,jdbcType=DATE}, #{at,jdbcType=TIME})'),
      row: selectOne('select * from trip'),
      day: selectOne('select day from trip', { resultType: 'date' }),
      count: selectOne('select count(*) from trip where day = #{day}', { resultType: 'int' }),
      tide: update('{call tide(#{at,mode=OUT,jdbcType=TIMESTAMP})}', { statementType: 'CALLABLE' }),
    },
    { timezone },
  );
  const params = {};
  await m.tide(params);
  expect(params).toEqual({ at: new Date(`2024-05-01T23:15:00${timezone}`) });
  await m.add(params);
  expect(await m.row()).toEqual({ day: '2024-05-01', clock: '23:15:00.000007' });
  const day = await m.day();
  expect(day).toEqual(new Date(`2024-05-01T00:00:00${timezone}`));
  expect(await m.count({ day })).toBe(1);
});

it('forgets the microseconds of a Date that was set to another time', async () => {
  const { m } = await mapperOn('', {
    at: selectOne("select timestamp'2024-05-01 10:00:00.250731'", { resultType: 'date' }),
    text: selectOne('select concat(#{at})', { resultType: 'string' }),
  });
  const at = await m.at();
  expect(await m.text({ at })).toBe('2024-05-01 10:00:00.250731');
  at.setUTCMilliseconds(0);
  expect(await m.text({ at })).toBe('2024-05-01 10:00:00');
});

it('binds a declared decimal as a number, through a plugin that sees it as a string', async () => {
  const seen = [];
  const statement = ({ sql, values }) => {
    seen.push(...values);
    return { sql: sql.replace('select', 'select ? as added,'), values: ['x', ...values] };
  };
  const { m, db } = await mapperOn(
    '',
    { both: selectList("select #{n} = '2.5' as text, #{n,jdbcType=DECIMAL} = '2.5' as number") },
    { plugins: [{ statement }] },
  );
  expect(await m.both({ n: '2.50' })).toEqual([{ added: 'x', text: 0, number: 1 }]);
  expect(seen).toEqual(['2.50', '2.50']);
  expect(db.render('m.both', { n: '2.50' }).values).toEqual(['x', '2.50', '2.50']);
  expect(await m.both({ n: '1 or 1' })).toEqual([{ added: 'x', text: 0, number: 0 }]);
});

it('reads a VECTOR as bytes that it takes back', async ({ skip }) => {
  const { m, scratch } = await mapperOn('', {
    all: selectList('select id, shape from leaf order by id'),
    add: update('insert into leaf values (3, #{shape})'),
  });
  skip(
    await scratch.query("select string_to_vector('[1]')").then(
      () => false,
      () => true,
    ),
  );
  await scratch.query(
    "create table leaf (id int, shape vector(2)); insert into leaf values (1, string_to_vector('[0.5, 2]')), (2, null)",
  );
  await m.add((await m.all())[0]);
  await expect(m.add({ shape: Buffer.alloc(7) })).rejects.toThrow(/vector/i);
  const bytes = Buffer.from('0000003f00000040', 'hex');
  expect((await m.all()).map(({ shape }) => shape ?? null)).toEqual([bytes, null, bytes]);
});
