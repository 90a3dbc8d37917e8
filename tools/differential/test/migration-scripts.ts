import { onMysql } from '@tybatis/testing';
import fc from 'fast-check';

export type Engine = 'mysql' | 'sqlite';

/** What is there before the first file. */
export const schemas = {
  mysql: `create table log (id int primary key auto_increment, v varbinary(999));
    create table plain (v varbinary(999)) engine = MyISAM;
    create table hive (id int primary key); create table bee (hive_id int, foreign key (hive_id) references hive (id));`,
  sqlite: `create table log (id integer primary key, v); create table plain (v);
    create table hive (id integer primary key); create table bee (hive_id references hive on delete cascade);
    insert into hive values (1); insert into bee values (1);`,
};

const fragments = [
  ';',
  "'",
  '"',
  '`',
  '\\',
  '--',
  '-- ',
  '#',
  '/*',
  '*/',
  '$$',
  '//',
  '?',
  '{d 1}',
  '\n',
  '\r',
  'é',
  '😀',
  'a',
];
const lines = ['\nDELIMITER $$\n', '\n-- migrate:down\n', ';\nend;', '\n.quit\n', '\\g'];
const awkward = fc.array(fc.constantFrom(...fragments, ...lines), { maxLength: 5 }).map((parts) => parts.join(''));
/** A carriage return just before a line's end is part of that end to some clients and not to others. */
const text = awkward.map((value) => value.replace(/\r+\n/g, '\n'));
const oneLine = awkward.map((value) => `x ${value.replace(/[\r\n]|\*\/|\/\*/g, '')}`);

const plainLiteral = (value) => `'${value.replaceAll("'", "''")}'`;
const escapedLiteral = (value) => `'${value.replace(/['\\]/g, '\\$&')}'`;
const log = (expression) => `insert into log (v) values (${expression});`;

const common = (literal) => [
  text.map((value) => log(literal(value))),
  text.map((value) => `begin;\n${log(literal(value))}\ncommit;`),
  text.map((value) => `insert into plain values (${literal(value)});`),
  oneLine.map((value) => `-- ${value}`),
  // Only MariaDB's client drops a comment that has no space after its dashes.
  fc.constantFrom(...(onMysql ? ['--'] : ['----------', "--it's"])),
  oneLine.map((value) => `insert /* ${value} */ into log (v) -- ${value}\n values (1);;`),
  fc.constantFrom('create table if not exists extra (\ndelimiter_ int, `a;b` int);', 'drop table if exists extra;'),
];

const programs = fc
  .tuple(fc.constantFrom('$$', '//', ';;', '#', '|'), fc.boolean(), text)
  .chain(([delimiter, isJoined, value]) => {
    const write = log(escapedLiteral(value));
    const bodies = [
      `begin ${write} l: begin leave l; end l; ${write} end`,
      `if 1 then ${write} else begin end; end if`,
      write.slice(0, -1),
    ];
    const end = `${isJoined ? ';' : delimiter}\n`;
    return fc.constantFrom(...bodies).map((body) => {
      return `DELIMITER ${delimiter}\ndrop procedure if exists p${end}create procedure p() ${body}${end}call p()${delimiter}\ndelimiter ;`;
    });
  });

const parts = {
  mysql: [
    ...common(escapedLiteral),
    programs,
    programs,
    text.map(
      (value) =>
        `set @m = @@sql_mode, sql_mode = 'NO_BACKSLASH_ESCAPES';\n${log(plainLiteral(value))}\nset sql_mode = @m;`,
    ),
    text.map(
      (value) =>
        `lock tables log write;\nset autocommit = 0;\n${log(escapedLiteral(value))}\nunlock tables;\ncommit;\nset autocommit = 1;`,
    ),
    text.map((value) => `/*!40101 set @v = ${escapedLiteral(value.replaceAll('*/', ''))} */;`),
    fc.constantFrom(
      ...["set time_zone = '+09:00';", 'set names latin1;', 'set foreign_key_checks = 0;', 'set sql_log_bin = 0;'],
      ...['set transaction isolation level read committed;', 'create temporary table if not exists plain (v blob);'],
    ),
    fc.constantFrom(
      ...['@v', '@@time_zone', '@@foreign_key_checks', 'last_insert_id()', "char_length('é')"].map(log),
      `update log set v = concat(v, '.');\nset @v = row_count();\n${log('@v')}`,
      'insert into log (v) values (2--1)\\G',
    ),
  ],
  sqlite: [
    ...common(plainLiteral),
    text.map(
      (value) => `drop trigger if exists t; create trigger t after insert on plain begin
        ${log(`case when 1 then ${plainLiteral(value)} end`)} ${log('new.v')} end;`,
    ),
    fc
      .constantFrom('', 'pragma foreign_keys = off;', 'PRAGMA main.foreign_keys(0);', 'pragma "foreign_keys" = \'No\';')
      .map(
        (pragma) =>
          `${pragma} create table next (id integer primary key); insert into next select * from hive; drop table hive; alter table next rename to hive;`,
      ),
    fc.constantFrom(
      'vacuum;',
      'pragma recursive_triggers = on;',
      'pragma synchronous = off;',
      'pragma user_version = 7;',
      'create temp table if not exists plain (v);',
    ),
    fc.constantFrom(...['(select * from pragma_recursive_triggers)', '(select * from pragma_user_version)'].map(log)),
  ],
};

const downMarkers = [
  '-- migrate:down',
  '-- +goose Down',
  '-- +migrate Down',
  '-- //@UNDO',
  '--//@UNDO',
  '# --- !Downs',
];

/** Each file as it is saved, and as the client gets it: without its down section and its byte-order mark. */
export function migrationFiles(engine: Engine): fc.Arbitrary<{ saved: string; up: string }[]> {
  const file = fc.record({
    statements: fc.array(fc.oneof(...parts[engine]), { minLength: 1, maxLength: 8, size: 'max' }),
    down: fc.option(fc.constantFrom(...downMarkers), { freq: 2 }),
    isFromWindows: fc.boolean(),
  });
  const written = file.map(({ statements, down, isFromWindows }) => {
    const up = `${statements.join('\n')}\n`;
    const whole = down === null ? up : `${up}${down}\ndelete from log;\n`;
    return { up, saved: isFromWindows ? `\uFEFF${whole.replaceAll('\n', '\r\n')}` : whole };
  });
  return fc.array(written, { minLength: 1, maxLength: 3 });
}
