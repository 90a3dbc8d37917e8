import fc from 'fast-check';

/** What makes a write to one table show in another, or a select do more than read. */
const schemas = fc.record({
  onDelete: fc.constantFrom('cascade', 'set null', 'restrict'),
  /** How many triggers lead from `item` through `log` to `tally`. */
  triggers: fc.integer({ min: 0, max: 2 }),
  viewSource: fc.constantFrom('item', 'log', 'inner_view'),
  /** Whether `counted()` moves the counter itself, through another function, or not at all. */
  counting: fc.constantFrom('none', 'direct', 'indirect'),
});

export function schemaSql({ onDelete, triggers, viewSource, counting }, engine): string[] {
  const bump = 'update tally set n = n + 1;';
  const plpgsql = (name, type, body) =>
    `create function ${name}() returns ${type} language plpgsql as $$ begin ${body} end $$`;
  const trigger = (name, when, body) =>
    engine === 'postgres'
      ? `${plpgsql(name, 'trigger', `${body} return null;`)};
        create trigger ${name} after ${when} for each row execute function ${name}()`
      : `create trigger ${name} after ${when} for each row begin ${body} end`;
  const common = [
    'create table box (id int primary key, n int, packed timestamp null)',
    `create table item (id int primary key, box_id int, tenant int, n int,
      foreign key (box_id) references box (id) on delete ${onDelete})`,
    'create table tag (item_id int, team int, n int)',
    'create table log (n int)',
    'create table tally (n int)',
    'create view inner_view as select n from tally',
    `create view outer_view as select n from ${viewSource}`,
    ...[
      trigger('logged', 'update on item', 'insert into log values (new.n);'),
      trigger('tallied', 'insert on log', bump),
    ].slice(0, triggers),
  ];
  if (engine === 'sqlite') return [...common, 'create view own_view as select 1 as n'];
  if (engine === 'postgres') {
    const counts = { none: '', direct: bump, indirect: 'perform bumped();' }[counting];
    return [
      ...common.map((sql) => sql.replace('timestamp null', 'timestamptz')),
      'create view own_view as select length(current_user) as n',
      plpgsql('bumped', 'int', `${bump} return 1;`),
      plpgsql('counted', 'int', `${counts} return (select n from tally);`),
      `create procedure bump() language sql as '${bump}'`,
    ];
  }
  const counted = { none: '', direct: bump, indirect: 'do bumped();' }[counting];
  return [
    ...common,
    "create view own_view as select char_length(substring_index(user(), '@', 1)) as n",
    `create function bumped() returns int deterministic begin ${bump} return 1; end`,
    `create function counted() returns int deterministic begin ${counted} return (select n from tally); end`,
    `create procedure bump() begin ${bump} end`,
  ];
}

const small = fc.integer({ min: 1, max: 3 });
const rowsOf = (...cells) => fc.array(fc.tuple(...cells), { minLength: 3, maxLength: 6 });
const data = fc.record({ items: rowsOf(small, small), tags: rowsOf(small, small) });

export function dataSql({ items, tags }): string[] {
  return [
    "insert into box values (1, 1, '2030-01-01 20:00:00'), (2, 2, null), (3, 3, '2030-06-01 01:00:00')",
    `insert into item values ${items.map(([box, tenant], at) => `(${at + 1}, ${box}, ${tenant}, ${at})`).join()}`,
    `insert into tag values ${tags.map(([item, team], at) => `(${item}, ${team}, ${at})`).join()}`,
    'insert into tally values (0)',
  ];
}

/** Each level of nested selects has a filter of its own, and `loose` is a namespace without a cache. */
export function mapperFiles(hasRoutines) {
  const value = (id, sql) => `<select id="${id}" resultType="map">${sql}</select>`;
  const boxes = `<resultMap id="box" type="Box"><id property="id" column="id"/>
      <collection property="items" column="id" select="items.inBox"/></resultMap>
    <select id="all" resultMap="box">select id, n from box order by id</select>`;
  return {
    'boxes.xml': `<mapper namespace="boxes"><cache/>${boxes}</mapper>`,
    'loose.xml': `<mapper namespace="loose">${boxes}</mapper>`,
    'items.xml': `<mapper namespace="items"><cache/>
      <resultMap id="item" type="Item"><id property="id" column="id"/>
        <collection property="tags" column="{item=id}" select="tags"/></resultMap>
      <select id="inBox" resultMap="item">select id, n from item where box_id = #{id} /* tenant */ order by id</select>
      <select id="tags" resultType="int">select n from tag where item_id = #{item} and team = #{team} order by n</select>
    </mapper>`,
    'facts.xml': `<mapper namespace="facts"><cache/>
      ${value('items', 'select id, box_id, n from item order by id')}
      ${value('view', 'select n from outer_view order by n')}
      ${value('own', 'select n from own_view')}
      ${value('tally', 'select n from tally')}
      ${value('packed', 'select packed, cast(packed as char(30)) as text from box where id = #{id}')}
      ${value('counted', hasRoutines ? 'select counted() as n' : 'select count(*) as n from log')}</mapper>`,
    'edits.xml': `<mapper namespace="edits">
      <update id="box">update box set n = n + 1 where id = #{id}</update>
      <update id="item">update item set n = n + 1 where id = #{id}</update>
      <delete id="drop">delete from box where id = #{id}</delete>
      <insert id="tag">insert into tag values (#{id}, #{id}, 9)</insert>
      <update id="bump">${hasRoutines ? 'call bump()' : 'insert into log values (0)'}</update>
      <insert id="keyed"><selectKey keyProperty="key" order="BEFORE" resultType="int">
        select ${hasRoutines ? 'counted()' : '7'}</selectKey>insert into tag values (#{id}, 1, #{key})</insert></mapper>`,
  };
}

/** Two factories make the calls of a case. */
const factory = fc.record({ isNarrow: fc.boolean(), timezone: fc.constantFrom('UTC', '+09:00') });
const facts = ['items', 'view', 'own', 'tally', 'packed', 'counted'].map((id) => `facts.${id}`);
const selects = fc.constantFrom('boxes.all', 'loose.all', 'items.inBox', 'page', ...facts);
const caller = fc.record({ tenant: fc.integer({ min: 1, max: 2 }), team: fc.integer({ min: 1, max: 2 }) });
const through = fc.nat(1);
/** `select` picks among the few selects of its case, so that they recur. */
const read = fc.record({ select: fc.nat(2), caller, through });
const write = fc.record({ write: fc.constantFrom('box', 'item', 'drop', 'tag', 'bump', 'keyed'), id: small, through });
const call = fc.oneof({ arbitrary: read, weight: 3 }, { arbitrary: write, weight: 1 });
const transaction = fc.record({
  calls: fc.array(fc.tuple(call, fc.constantFrom('inside', 'inside', 'outside')), { maxLength: 8, size: 'max' }),
  isolation: fc.constantFrom(undefined, 'REPEATABLE_READ', 'READ_COMMITTED'),
  end: fc.constantFrom('commit', 'rollback', 'close'),
  through,
});
const together = fc.record({ together: fc.array(caller, { minLength: 2, maxLength: 4 }), through });

export const cases = fc.record({
  schema: schemas,
  data,
  factories: fc.tuple(factory, factory),
  selects: fc.tuple(selects, selects, selects),
  steps: fc.array(fc.oneof({ arbitrary: call, weight: 6 }, { arbitrary: transaction, weight: 2 }, together), {
    maxLength: 50,
    size: 'max',
  }),
});
