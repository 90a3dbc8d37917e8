import { describe, expect, test } from 'vitest';
import { checked, mapper, project, useDatabase } from './support.js';

describe('on MySQL, where values are written into the SQL', () => {
  const database = useDatabase(
    'mariadb',
    'create table crate (id int primary key, fruit varchar(20) not null, picked date not null, facts json, price decimal(6, 2))',
  );

  test('check takes a value wherever a literal can stand, and still finds the faults beside it', async () => {
    const { found, expected, report } = await checked(
      `<select id="a">select group_concat(fruit separator #{glue}) from crate where picked > #{since} limit #{n}</select>
      <select id="b">select json_value(facts, #{path}), json_value(facts, #{path}) from crate where fruit like '%' #{f} '%'</select>
      <select id="c">select cast(fruit as char(#{n})), '🍐' from crate where picked > date #{since}</select>
      <select id="d">select date_format(picked, #{f}), count(*) from crate group by date_format(picked, #{f})</select>
      <select id="e">select group_concat(friut separator #{glue}) from crate</select> <!-- unknown-column -->
      <select id="f">select group_concat(fruit separator #{glue}) from crate wher id = 1</select> <!-- syntax -->
      <select id="g">select id from crate order by id #{direction}</select> <!-- syntax -->
      <select id="h">select id from crate order by fruit collate #{collation}</select>`,
      '--url',
      database.url,
    );
    expect(found).toEqual(expected);
    expect(report.unchecked).toEqual(['shop.h']);
  });

  test('a column that is a bound value has no known type', async () => {
    const { tybatis } = project({
      'shop.xml': mapper(`<select id="a">select #{a} as lone, case when id > 1 then #{a} else #{b} end as chosen,
        (select d.v from (select #{a} as v) d) as derived, concat(#{a}, fruit) as joined, coalesce(id, #{c}) as numeric_id,
        date_format(picked, #{f}) as day, picked from crate where json_contains(facts, #{j})</select>
        <select id="b">select id as united from crate union all select #{a}</select>`),
    });
    const { out } = await tybatis('types', '-m', 'shop.xml', '--url', database.url);
    const typeOf = (name) => new RegExp(`\\b${name}\\??: ([^;\\n]+)`).exec(out)?.[1].replace(' | null', '');
    expect(['lone', 'chosen', 'derived', 'joined', 'day', 'picked'].map(typeOf)).toEqual([
      ...['unknown', 'unknown', 'unknown'],
      ...['string', 'string', 'string'],
    ]);
    expect(typeOf('numeric_id')).toContain('number');
    expect(typeOf('united')).toMatch(/unknown|number/);
  });
});
