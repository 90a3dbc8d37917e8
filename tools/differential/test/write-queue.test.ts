import fc from 'fast-check';
import { describe, expect } from 'vitest';
import { engines, settled, useDatabase } from './rewrites/database.js';
import { compareTwins } from './twins.js';

const columns = "name varchar(5) not null default 'none', feet tinyint, parent int";
const postgresColumns = columns.replace('tinyint', 'smallint check (feet < 128)');
const selfKey = (table) => `foreign key (parent) references ${table} (id)`;
const mysqlId = 'id int auto_increment primary key';

/** By name, what makes each table. */
const tables = {
  mysql: {
    plain: [`create table plain (${mysqlId}, ${columns})`],
    keyless: [`create table keyless (id int, ${columns}, unique (feet))`],
    tree: [`create table tree (${mysqlId}, ${columns}, ${selfKey('tree')})`],
    loose: [`create table loose (${mysqlId}, ${columns}) engine = MyISAM`],
    watched: [
      `create table watched (${mysqlId}, ${columns})`,
      'create trigger watch before insert on watched for each row set new.id = if(new.feet = 3, 40, new.id)',
    ],
  },
  postgres: {
    plain: [`create table plain (id serial primary key, ${postgresColumns})`],
    keyless: [`create table keyless (id int, ${postgresColumns}, unique (feet))`],
    tree: [`create table tree (id serial primary key, ${postgresColumns}, ${selfKey('tree')})`],
    watched: [
      `create table watched (id serial primary key, ${postgresColumns})`,
      `create function watch() returns trigger language plpgsql
         as 'begin return case when new.feet % 3 = 0 then null else new end; end'`,
      'create trigger watch before insert on watched for each row execute function watch()',
    ],
  },
  sqlite: {
    plain: [`create table plain (id integer primary key, ${columns})`],
    keyless: [`create table keyless (id int, ${columns}, unique (feet))`],
    tree: [`create table tree (id integer primary key, ${columns}, ${selfKey('tree')})`],
    loose: [`create table loose (id integer primary key, ${columns}, unique (feet) on conflict ignore)`],
    watched: [
      `create table watched (id integer primary key, ${columns})`,
      'create trigger watch before insert on watched when new.feet = 3 begin select raise(ignore); end',
    ],
  },
};

const mapper = `<insert id="add">\${sql}</insert>
  <insert id="addWithKey" useGeneratedKeys="true" keyProperty="key">\${sql}</insert>`;

const mostly = (usual, ...rare) => fc.oneof({ arbitrary: usual, weight: 12 }, fc.constantFrom(...rare));
const rows = fc.array(
  fc.record({
    name: mostly(fc.constantFrom('quay', "o'\\", '?', 'é😀'), 'outer harbour', null),
    feet: mostly(fc.integer({ min: 0, max: 30 }), 900, 2.5, 'deep', null),
    parent: mostly(fc.constant(null), 1, 2, 3),
    id: fc.constantFrom(null, null, 0, 20, 30),
  }),
  { minLength: 1, maxLength: 9, size: 'max' },
);

function inserts(engine) {
  const cells = '#{name}, #{feet}, #{parent}';
  const usual = `insert into $ (name, feet, parent) values (${cells})`;
  const isMysql = engine === 'mysql';
  const forms = fc.oneof(
    { weight: 2, arbitrary: fc.constantFrom(usual, `insert into \`$\` values (#{id}, ${cells}); -- added`) },
    fc.constantFrom(
      `insert into $ (feet, id, name) values (#{feet} + 1, null, 'x')`,
      `insert into $ (name, feet) values (#{name}, #{feet}), ('twin', null)`,
      usual.replace('insert', isMysql ? 'insert ignore' : 'insert or ignore'),
      usual.replace('insert', 'replace'),
      `${usual} ${isMysql ? 'on duplicate key update parent = null' : 'on conflict do nothing'}`,
      `insert into $ (name, feet) values (#{name}, (select count(*) from (select 1 from $ limit 99) seen))`,
      `insert into $ (feet, name) values (#{feet}, ${isMysql ? '`feet`' : "'x' || #{feet}"})`,
    ),
  );
  if (engine !== 'postgres') return forms;
  return forms.map((sql) =>
    sql
      .replaceAll('`', '"')
      .replace("null, 'x'", "default, 'x'")
      .replace(/^(?:insert or ignore|replace)(.*)/, 'insert$1 returning feet'),
  );
}

describe.each(engines)('on %s', (engine) => {
  const database = useDatabase(engine, mapper, Object.values(tables[engine]).flat());
  const run = (runner, sql) => runner.selectList('m.run', { sql });
  const isMysql = engine === 'mysql';
  const lastKey = { mysql: 'last_insert_id()', postgres: 'null', sqlite: 'last_insert_rowid()' }[engine];
  const counts = { all: 0, merged: 0 };

  /** All that a caller can see of inserting the rows into the empty table. */
  async function outcomeOf({ table, mode, sql, statement, ids, rows: given }, executorType) {
    await run(database.db, isMysql ? `truncate ${table}` : `delete from ${table}`);
    if (engine === 'postgres')
      await run(database.db, `select setval(pg_get_serial_sequence('${table}', 'id'), 1, false)`);
    const params = given.map((row, at) => ({
      ...row,
      id: { generated: null, given: 50 - at, mixed: row.id }[ids],
      sql: sql.replaceAll('$', table),
    }));
    const work = async (session) => {
      const single = [];
      database.sent = [];
      for (const row of params) single.push(await session.insert(`m.${statement}`, row));
      const queued = (await session.flushStatements()).flatMap(({ updateCounts }) => updateCounts);
      if (database.sent.length < params.length) counts.merged += 1;
      const last = await run(session, `select ${lastKey} as id`);
      await run(session, `insert into ${table} (name) values ('next')`);
      await session.commit();
      const hasKey = table !== 'keyless' && (isMysql || single.concat(queued).includes(1));
      return {
        counts: executorType === 'BATCH' ? queued : single,
        keys: params.map(({ key }) => key),
        last: hasKey && last,
      };
    };
    const { value, code } = await settled(database.inSession(mode, work, { executorType }));
    return {
      value,
      isRefused: code !== undefined,
      stored: await run(database.db, `select * from ${table} order by id, feet, name, parent`),
    };
  }

  compareTwins('queued inserts store, refuse and count what single ones do', {
    cases: fc.record({
      table: fc.oneof(fc.constant('plain'), fc.constantFrom(...Object.keys(tables[engine]))),
      mode: fc.constantFrom(
        'STRICT_TRANS_TABLES',
        'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO',
        'STRICT_TRANS_TABLES',
        '',
      ),
      sql: inserts(engine),
      statement: fc.constantFrom('add', 'addWithKey'),
      ids: fc.constantFrom('generated', 'given', 'mixed'),
      rows,
    }),
    quickRuns: 40,
    async compare(testCase, agree) {
      counts.all += 1;
      agree(await outcomeOf(testCase, 'BATCH'), await outcomeOf(testCase, 'SIMPLE'));
    },
    afterwards: () => expect(counts.merged).toBeGreaterThan(counts.all / 20),
  });
});
