import type { Choices } from './rewrites/choices.js';

const columnTypes = {
  whole: 'int',
  wide: 'bigint',
  price: 'decimal(8, 2)',
  weight: 'double',
  word: 'varchar(9)',
  moment: 'datetime',
  born: 'date',
  bytes: 'varbinary(4)',
  facts: 'json',
  flag: 'bit(1)',
};
const columns = [...Object.keys(columnTypes), 'mood'];
const values = [
  `7, 9007199254740993, 2.50, 0.5, 'ab', '2024-05-01 12:00:00', '2024-05-01', x'00ff', '{"a":1}', 1, 'glad'`,
  `2000000000, 3, 4, 2, '12', '2020-01-01 00:00:00', '2020-01-01', x'31', '{"a":"b"}', 0, '🙂'`,
];

const postgresTypes = {
  weight: 'float8',
  moment: 'timestamp',
  bytes: 'bytea',
  facts: 'jsonb',
  flag: 'boolean',
  mood: 'mood',
};

/** `firm` has no NULLs, `loose` has a row of them, and `bare` has no rows. */
export function typedSchema(engine: string): string[] {
  const mood = engine === 'mysql' ? "enum('glad', '🙂')" : 'text';
  const isPostgres = engine === 'postgres';
  const types = { ...columnTypes, mood, ...(isPostgres && postgresTypes) };
  const rows = values.map((row) => (isPostgres ? row.replace("x'", "'\\x").replace(/, ([01]), '/, ", '$1', '") : row));
  const table = (name, rule) =>
    `create table ${name} (id int not null primary key, ${columns.map((one) => `${one} ${types[one]} ${rule}`).join(', ')})`;
  return [
    ...(isPostgres ? ["create type mood as enum ('glad', '🙂')"] : []),
    ...[table('firm', 'not null'), table('bare', 'not null'), table('loose', '')],
    `insert into firm values (1, ${rows[0]}), (2, ${rows[1]})`,
    `insert into loose values (1, ${rows[1]}), (3, ${columns.map(() => 'null').join(', ')})`,
    `create view seen as select f.id, ${columns
      .slice(1)
      .map((one) => `f.${one}`)
      .join(', ')}, one.whole
      from firm f left join (select id, 1 as whole from loose) one on one.id = f.id`,
  ];
}

function expression(choose: Choices, names: readonly string[], depth: number): string {
  const column = () => choose.of(names);
  const constant = () => choose.of(['1', '#{n}', '2.5', "'text'", 'null', '9007199254740995']);
  if (depth === 0) return choose.either(column, column, constant);
  const inner = () => expression(choose, names, choose.below(depth));
  return choose.either(
    column,
    () => `${column()} ${choose.of(['+', '*', '-', '/', '%', '=', '<', '||', '&', '<<', 'and', 'like'])} ${inner()}`,
    () => `${choose.of(['coalesce', 'ifnull', 'nullif'])}(${inner()}, ${inner()})`,
    () => `${choose.of(['abs', 'round', 'lower', 'length', 'hex', 'trim', 'date', '-', ''])}(${inner()})`,
    () => `${choose.of(['max', 'min', 'sum', 'avg', 'count', 'group_concat'])}(${inner()})`,
    () => `${choose.of(['lag', 'first_value', 'sum', 'max'])}(${inner()}) over (order by ${names[0]})`,
    () => `${inner()} ${choose.of(['is null', 'in (1, 2)', 'between 1 and 3', '* #{n}', '+ 1'])}`,
    () => `case when ${inner()} then ${inner()}${choose.of(['', ` else ${inner()}`])} end`,
    () => `cast(${inner()} as ${choose.of(['char', 'signed', 'integer', 'decimal(9, 1)', 'date'])})`,
    () => `substr(${inner()}, 1, 2)`,
    () => `(select ${choose.of(['count(*)', 'word', 'max(price)', '1'])} from ${choose.of(['bare', 'firm'])} limit 1)`,
  );
}

/** PostgreSQL converts little by itself, so these keep to types that fit. */
function strictExpression(choose: Choices, names: readonly string[]): string {
  const any = () => choose.of(names);
  const number = () => choose.of(names.filter((name) => /\.(?:id|whole|wide|price|weight)$/.test(name)));
  const operand = () => choose.either(number, () => choose.of(['1', '#{n}', '2.5', 'null']));
  return choose.either(
    any,
    any,
    () => `${number()} ${choose.of(['+', '*', '-', '/', '=', '<'])} ${operand()}`,
    () => `${choose.of(['coalesce', 'nullif', 'greatest'])}(${number()}, ${operand()})`,
    () => `${choose.of(['lag', 'first_value', 'array_agg', 'count'])}(${any()}) over (order by ${names[0]})`,
    () =>
      `${choose.of(['array[$]', '(array[$])[2]', '$::text', '$ is null', 'to_jsonb($)', "'a' || $", '#{n}']).replace('$', any)}`,
    () => `case when ${number()} > 1 then ${number()}${choose.of(['', ` else ${operand()}`])} end`,
    () => `(select ${choose.of(['count(*)', 'word', 'max(price)', '1'])} from ${choose.of(['bare', 'firm'])} limit 1)`,
  );
}

/** A table, or a query that has the columns `id`, `x` and `y`. */
function source(choose: Choices, engine: string, alias: string, depth: number) {
  const isDerived = depth > 0 && choose.oneIn(2);
  const sql = isDerived ? `(${typedSelect(choose, engine, depth - 1)})` : choose.of(['firm', 'loose', 'bare', 'seen']);
  return {
    sql: `${sql} ${alias}`,
    names: ['id', ...(isDerived ? ['x', 'y'] : columns)].map((name) => `${alias}.${name}`),
  };
}

function block(choose: Choices, engine: string, depth: number): string {
  const first = source(choose, engine, 'a', depth);
  const second = choose.oneIn(2) ? source(choose, engine, 'b', depth) : undefined;
  const names = [...first.names, ...(second?.names ?? [])];
  const isPostgres = engine === 'postgres';
  const write = isPostgres ? strictExpression : expression;
  const [x, y] = [write(choose, second?.names ?? names, 1), write(choose, names, 2)];
  const grouping = isPostgres
    ? ` group by ${choose.of(['cube', 'rollup', 'grouping sets'])} (1, 2, 3)`
    : ' group by a.id';
  const join = second
    ? ` ${choose.of(['left', 'right', 'inner', isPostgres ? 'full' : 'left'])} join ${second.sql} on b.id = a.id`
    : '';
  return `select a.id, ${x} as x, ${y} as y from ${first.sql}${join}${choose.oneIn(6) ? grouping : ''}`;
}

/** A select of the columns `id`, `x` and `y`. The server may refuse it. */
export function typedSelect(choose: Choices, engine: string, depth = 1): string {
  return choose.oneIn(5)
    ? `${block(choose, engine, 0)} union all ${block(choose, engine, 0)}`
    : block(choose, engine, depth);
}
