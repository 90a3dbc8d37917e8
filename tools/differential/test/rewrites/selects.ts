// A grammar of selects over the zoo. It has shapes that are rewritten, and shapes that must not be.
import type { Choices } from './choices.js';
import { columnNames } from './zoo.js';

/** Those that sort and group in a way that SQL defines. */
const sortable = columnNames.filter((name) => name !== 'doc' && name !== 'essay');

/** Writes the parts of one select. `tables` are the aliases in its FROM: `k` for keepers and `a` for animals. */
export class SelectWriter {
  readonly isMysql: boolean;
  readonly isSqlite: boolean;

  constructor(
    readonly choose: Choices,
    engine: string,
    readonly tables: readonly string[],
  ) {
    this.isMysql = engine === 'mysql';
    this.isSqlite = engine === 'sqlite';
  }

  column(names = sortable, table = this.choose.of(this.tables)) {
    const name = table + this.choose.of(names);
    // Outside ANSI_QUOTES the last is a string on MySQL.
    return this.choose.oneIn(25) ? `"${name}"` : this.choose.of([`${table}.${name}`, name, `${table}.\`${name}\``]);
  }

  number() {
    return this.choose.oneIn(4)
      ? this.choose.either(
          () => `${this.column(['num'])} + #{n}`,
          () => `abs(${this.column(['num'])} - 2)`,
          () => `${this.isSqlite ? 'max' : 'greatest'}(${this.column(['num'])}, 1)`,
          () =>
            `case when ${this.column(['real'])} > 0.7 and ${this.column(['num'])} between 0 and 2 then 1 else 2 end`,
          () => `length(${this.column(['tag', 'essay'])})`,
          () => this.subquery(),
        )
      : this.column(['num']);
  }

  subquery() {
    const id = this.ids()[0];
    return this.choose.either(
      () => `(select count(*) from ANIMAL s where s.keeper = ${id})`,
      () => `(select max(s.anum) from ANIMAL s where s.keeper = ${id})`,
      () => `(select min(knum) from KEEPER s where s.kid >= ${id})`,
      () => `(select s.anum from ANIMAL s where s.keeper = ${id} order by s.aid limit 1)`,
    );
  }

  value() {
    return this.choose.either(
      () => this.column(),
      () => this.number(),
      () => this.column(['word', 'tag']),
      () => this.choose.of([`coalesce(${this.column(['word'])}, 'none')`, `upper(${this.column(['tag'])})`, "'fixed'"]),
    );
  }

  /** An item whose value depends on other rows, or that changes how many rows there are. */
  trap() {
    const ids = this.ids().join(', ');
    const [table] = this.tables;
    return this.choose.of([
      `row_number() over (order by ${ids})`,
      'count(*) over ()',
      `sum(${table}num) over (partition by ${table}tag order by ${ids} rows between 1 preceding and current row)`,
    ]);
  }

  /** Each gives one row in all, though it has no aggregate at its own level. */
  outerAggregate() {
    const [table] = this.tables;
    return this.choose.of([`(select max(${table}.${table}num))`, `(select sum(${table}num))`]);
  }

  aggregate() {
    return this.choose.either(
      () => 'count(*)',
      () => `${this.choose.of(['sum', 'avg', 'min', 'max'])}(${this.column(['num', 'real'])})`,
      () => `count(distinct ${this.column()})`,
      () => `max(${this.column(['big', 'wide', 'day', 'time', 'tag', 'bytes'])})`,
      () => `coalesce(sum(${this.column(['num'])}), 0) + 1`,
    );
  }

  condition(depth = 0) {
    const simple = () =>
      this.choose.either(
        () => `${this.number()} ${this.choose.of(['>=', '<>', '<='])} ${this.choose.of(['1', '#{n}'])}`,
        () => `${this.column()} is not null`,
        () => `${this.column(['word'])} ${this.choose.of(["<> 'ray'", "like '%e%'", "not in ('1', '')"])}`,
        () => `${this.column(['num'])} between 0 and 3`,
        () => `${this.ids()[0]} in (select s.keeper from ANIMAL s)`,
        () => `not exists (select 1 from KEEPER s where s.kid = ${this.ids()[0]} and s.knum = 3)`,
      );
    if (depth > 0 || !this.choose.oneIn(3)) return simple();
    const both = `${simple()} ${this.choose.of(['or', 'and', this.isMysql ? 'xor' : 'or'])} ${this.condition(1)}`;
    return this.choose.of([both, `(${both})`, `not (${both})`]);
  }

  ids() {
    return this.tables.map((table) => `${table}.${table}id`);
  }

  /** `more` is a further condition for the join. */
  from(more = '') {
    const source = (table) => {
      const name = table === 'k' ? 'KEEPER' : 'ANIMAL';
      const derived = [`(select * from ${name} order by ${table}id desc limit 6)`, `(select * from ${name})`];
      return `${this.choose.oneIn(6) ? this.choose.of(derived) : name} ${table}`;
    };
    const [first, second] = this.tables.map(source);
    if (!second) return first;
    const join = this.choose.of(['left join', 'join', 'left join', 'inner join', 'left outer join', 'right join']);
    return `${first} ${join} ${second} on a.keeper = k.kid${more && ` and ${more}`}`;
  }

  direction() {
    return this.choose.of(['', ' desc', this.isMysql ? ' asc' : ' desc nulls first']);
  }

  /** A term of ORDER BY for a select that does not merge rows. Its first item is called `label`. */
  sort(label) {
    const term = this.choose.either(
      () => this.value(),
      () => this.column(['num', 'tag', 'day']),
      () => this.choose.of([label, '1', label, `coalesce(${label}, 0)`, `"${label}"`]),
      () => this.choose.of([this.column(['num']), '#{n}']),
    );
    return term + this.direction();
  }

  /** Wraps a finished select in what should change nothing. */
  dress(sql) {
    if (!this.choose.oneIn(4)) return sql;
    return this.choose.of([
      `${sql}; -- done`,
      `with unused as (select 1 as one) ${sql}`,
      sql.replace('select', 'select /*+ MAX_EXECUTION_TIME(60000) */'),
      sql.replace(' from ', ' /* from */ -- limit 1\n from '),
      this.isSqlite ? sql : `${sql} for update`,
      this.isSqlite ? sql : `(${sql})`,
    ]);
  }
}

export function positions(count) {
  return Array.from({ length: count }, (_, index) => index + 1).join(', ');
}

/**
 * A select with these first items and this filter. Its order is total, unless `isSorted` is false. `mergesRows` says
 * that rows which differ may have become one.
 */
export function writeSelect(writer: SelectWriter, { lead = [], from, where }) {
  const { choose } = writer;
  const named = (items) =>
    [...lead, ...items].map((item, at) => (at < lead.length ? item : `${item} as c${at}`)).join(', ');
  const rest = `from ${from}${where ? ` where ${where}` : ''}`;
  const label = lead.length > 0 ? 'pk' : 'c0';

  const rows = () => {
    const items = choose.list(1, 2, () => (choose.oneIn(14) ? writer.trap() : writer.value()));
    const star = choose.oneIn(5) ? choose.of([`, ${writer.tables[0]}.*`, `, ${writer.tables.at(-1)}.*`]) : '';
    const ids = writer.ids().map((id) => id + writer.direction());
    const sorts = [...choose.list(0, 2, () => writer.sort(label)), ...(choose.oneIn(4) ? ids.reverse() : ids)];
    return { body: `select ${named(items)}${star} ${rest}`, order: sorts.join(', '), mergesRows: false };
  };
  const distinct = () => {
    const items = choose.list(1, 2, () => writer.value());
    return { body: `select distinct ${named(items)} ${rest}`, order: positions(lead.length + items.length) };
  };
  const groups = () => {
    const items = [writer.column(), writer.aggregate()];
    const by = lead.length > 0 ? positions(lead.length + 1) : choose.of([items[0], '1', 'c0']);
    const having = choose.oneIn(3) ? ` having ${choose.of(['count(*) > 1', `c${lead.length + 1} is not null`])}` : '';
    const order = `${choose.of(['', 'count(*) desc, '])}${positions(lead.length + 1)}`;
    return { body: `select ${named(items)} ${rest} group by ${by}${having}`, order };
  };
  const total = () => {
    const items = choose.oneIn(3) ? [writer.outerAggregate()] : choose.list(1, 2, () => writer.aggregate());
    return { body: `select ${named(items)} ${rest}`, order: '1' };
  };
  const union = () => {
    const branch = () => `select ${named([writer.number()])} ${rest}`;
    return {
      body: `${branch()} ${choose.of(['union', 'union all', 'except'])} ${branch()}`,
      order: positions(lead.length + 1),
    };
  };

  const shapes = [
    rows,
    rows,
    rows,
    rows,
    distinct,
    groups,
    union,
    ...(lead.length > 0 ? Array(9).fill(rows) : [total]),
  ];
  const { body, order, mergesRows = true } = choose.either(...shapes);
  const isSorted = !choose.oneIn(8);
  const limit = isSorted && choose.oneIn(12) ? choose.of([' limit 3', ' limit 4 offset 1']) : '';
  return { sql: writer.dress(isSorted ? `${body} order by ${order}${limit}` : body), isSorted, mergesRows };
}
