import type { Choices } from './choices.js';

/** Every table has the columns id, k and v. `plain` is the one that no filter covers. */
export const coveredTables = ['note', 'tag', 'box'];

export function tenantSchema(): string[] {
  const columns = 'id int primary key, k int, v int';
  return [
    ...coveredTables.map((table) => `create table ${table} (${columns}, tenant int)`),
    `create table plain (${columns})`,
    'create index note_k on note (k)',
    'create view seen as select id, k, v, tenant from tag where id % 5 <> 0',
    'create table lone (tenant int)',
  ];
}

/** Writes SQL that never mentions whose rows it wants. What it selects does not depend on the order of rows. */
export class TenantSqlWriter {
  #names = 0;
  /** The names of the common tables in sight. */
  #common: string[] = [];

  constructor(
    private readonly choose: Choices,
    private readonly engine: string,
  ) {}

  #on(engines: string, ...options: (() => string)[]): (() => string)[] {
    return engines.includes(this.engine) ? options : [];
  }

  #spelled(name: string): string {
    const quotes = { mysql: ['`', '`'], sqlite: this.choose.of(['""', '``', '[]']), postgres: '""' }[this.engine];
    const schema = { mysql: 'SCHEMA', sqlite: 'main', postgres: 'public' }[this.engine];
    return this.choose.of([name, name, `${quotes[0]}${name}${quotes[1]}`, `${schema}.${name}`, name.toUpperCase()]);
  }

  #table(): string {
    const name = this.choose.of([...coveredTables, 'plain', 'note', 'seen', ...this.#common, ...this.#common]);
    const spelled = this.#spelled(name);
    return this.engine === 'mysql' && spelled === name.toUpperCase() ? name : spelled;
  }

  #source(depth: number): { sql: string; names: string[] } {
    const { choose } = this;
    const name = `t${++this.#names}`;
    if (depth > 0 && choose.oneIn(6)) return { sql: `(${this.query(depth - 1)}) ${name}`, names: [name] };
    if (depth > 0 && choose.oneIn(8)) {
      const { sql, names } = this.from(depth - 1, 1, false);
      return { sql: `(${sql})`, names };
    }
    const table = this.#table();
    const hints = { mysql: ' ignore index (note_k)', sqlite: ' not indexed', postgres: '' };
    const hint = table === 'note' && !this.#common.includes(table) && choose.oneIn(3) ? hints[this.engine] : '';
    return { sql: `${table}${choose.of([' ', ' as ', '/* from tag */ '])}${name}${hint}`, names: [name] };
  }

  from(depth: number, leastJoins = 0, allowsComma = true, first = this.#source(depth)) {
    const { choose } = this;
    let { sql, names } = first;
    let reachable = names;
    for (let joins = leastJoins + choose.of([0, 1, 0, 1, 2, 3]); joins > 0 && names.length < 4; joins -= 1) {
      const next = this.#source(depth);
      const sides = ['left ', '', 'right ', 'left outer ', 'inner ', ...(this.engine === 'mysql' ? [] : ['full '])];
      const [side, isPair] = [choose.of(sides), names.length === 1 && next.names.length === 1];
      [names, reachable] = [
        [...names, ...next.names],
        [...reachable, ...next.names],
      ];
      const form = choose.below(8);
      if (form === 7 && allowsComma) [sql, reachable] = [`${sql}, ${next.sql}`, next.names];
      else if (form === 6) sql += ` cross join ${next.sql}`;
      else if (form >= 4 && isPair)
        sql += form === 4 ? ` ${side}join ${next.sql} using (k)` : ` natural ${side}join ${next.sql}`;
      else {
        const equal = `${choose.of(reachable)}.k = ${choose.of(next.names)}.${choose.of(['k', 'v'])}`;
        const more =
          side !== 'full ' && choose.oneIn(3) ? ` ${choose.of(['or', 'and'])} ${this.condition(reachable, depth)}` : '';
        sql += ` ${side}join ${next.sql} on ${equal}${more}`;
      }
    }
    return { sql, names };
  }

  value(names: readonly string[], depth: number): string {
    const { choose } = this;
    const column = () => (names.length > 0 ? `${choose.of(names)}.${choose.of(['v', 'k', 'id'])}` : '2');
    if (depth <= 0 || !choose.oneIn(4)) return choose.either(column, column, column, () => choose.of(['#{n}', '1']));
    return choose.either(
      () => `(select ${choose.of(['count(*)', 'max(k)', 'min(v)'])} from (${this.query(depth - 1)}) q${++this.#names})`,
      () => `(select count(*) ${this.#rest(names, depth - 1).sql})`,
      () => `case when ${this.condition(names, depth - 1)} then ${column()} else 0 end`,
      () => `coalesce(${this.value(names, depth - 1)}, 3)`,
    );
  }

  condition(names: readonly string[], depth: number): string {
    const { choose } = this;
    const value = () => this.value(names, depth);
    const simple = () => `${value()} ${choose.of(['=', '<', '>=', '<>'])} ${value()}`;
    if (depth <= 0)
      return choose.either(
        simple,
        () => `${value()} is null`,
        () => `${simple()} or ${simple()}`,
      );
    const inner = () => this.condition(names, depth - 1);
    const not = choose.of(['', 'not ']);
    return choose.either(
      simple,
      () => `${inner()} or ${inner()}`,
      () => `(${inner()}) or (${inner()})`,
      () => `${inner()} and ${inner()} -- or 1 = 1\n`,
      () => `${not}exists(select 1 ${this.#rest(names, depth - 1).sql})`,
      () => `${value()} ${not}in (select k from (${this.query(depth - 1)}) q${++this.#names})`,
      () => `${value()} ${not}in (select v from ${this.#table()} union select k from ${this.#table()})`,
      () => `'from tag ?' = 'x' or ${value()} is null`,
      ...this.#on('mysql', () => `${inner()} ${choose.of(['xor', '||'])} ${inner()}`),
      ...this.#on('mysql postgres', () => `${value()} = any (select k from ${this.#table()})`),
      ...this.#on('postgres', () => `${value()} = any (array[1, (select max(k) from ${this.#table()})])`),
      ...this.#on('sqlite', () => `${value()} ${not}in ${this.#spelled('lone')}`),
      ...this.#on('sqlite postgres', () => `${value()} is ${not}distinct from ${value()}`),
    );
  }

  where(names: readonly string[], depth: number): string {
    if (this.choose.oneIn(2)) return '';
    const condition = this.condition(names, depth);
    return this.choose.of([` where ${condition}`, ` WHERE(${condition})`]);
  }

  #rest(outer: readonly string[], depth: number): { sql: string; names: string[] } {
    const { sql, names } = this.from(depth);
    return { sql: `from ${sql}${this.where([...names, ...outer], depth)}`, names };
  }

  #select(depth: number): string {
    const { choose } = this;
    if (choose.oneIn(8)) {
      const table = this.#table();
      return `select id, k, v from ${table}${this.where([table], depth)}`;
    }
    const { sql, names } = this.#rest([], depth);
    const value = () => this.value(names, depth);
    const key = `${choose.of(names)}.k`;
    return choose.either(
      () => `select ${choose.of(['', 'distinct '])}${choose.of(names)}.id as id, ${key} as k, ${value()} as v ${sql}`,
      () => `select ${choose.of(names)}.id id, ${value()} k, ${choose.of(names)}.v v ${sql}`,
      () => `select count(*) as id, ${key} as k, max(${choose.of(names)}.v) as v ${sql} group by ${key}`,
      () => `select count(*) over () as id, ${key} as k, ${value()} as v ${sql}`,
    );
  }

  /** Writes `body` where a new common table, which may hide a real one, is in sight. */
  withCommon(depth: number, body: () => string, names = ['note', 'c', 'tag', 'plain']): string {
    const { choose } = this;
    const before = this.#common;
    const isRecursive = choose.oneIn(3);
    const tables = [...new Set(choose.list(1, 2, () => choose.of(names)))].map((name) => {
      const first = this.query(depth - 1);
      this.#common = [...this.#common, name];
      if (!isRecursive) return `${name} as (${first})`;
      const step = `select r.id + 100, s.k, s.v from ${name} r join box s on s.k = r.v where r.id < 200`;
      return `${name} (id, k, v) as (select id, k, v from ${choose.of(['box', 'seen'])} union all ${step})`;
    });
    const sql = `with ${isRecursive ? 'recursive ' : ''}${tables.join(', ')} ${body()}`;
    this.#common = before;
    return sql;
  }

  /** It has the columns id, k and v. */
  query(depth: number): string {
    const { choose } = this;
    const select = () => this.#select(depth);
    const operator = () => choose.of(['union all', 'union', 'except', 'intersect']);
    const body = () =>
      choose.either(
        select,
        select,
        select,
        () => `${select()} ${operator()} ${select()}`,
        () => `${select()} order by 1, 2, 3 limit 3`,
        ...this.#on('mysql postgres', () => `(${select()}) ${operator()} (${select()} order by 1, 2, 3 limit 2)`),
      );
    return depth > 0 && choose.oneIn(4) ? this.withCommon(depth, body) : body();
  }

  read(): string {
    const table = () => this.choose.of(coveredTables);
    if (!this.choose.oneIn(8)) return this.query(2);
    return this.choose.either(
      () =>
        `select * from ${table()} a ${this.choose.of(['left', 'right'])} join ${table()} b using (id, k, v, tenant)`,
      () => `select (select count(*) from ${table()}), (select max(v) from ${table()}) + 1`,
      ...this.#on('mysql postgres', () => `table ${table()} union all table ${table()} order by 1, 2, 3, 4 limit 4`),
      ...this.#on(
        'mysql postgres',
        () => `select a.id, b.n from ${table()} a, lateral (select count(*) n from tag where k = a.k) b`,
      ),
      ...this.#on(
        'postgres',
        () => `select id from only ${table()} order by id offset 1 for key share`,
        () =>
          `select distinct on (k) k, u.* from ${table()}, lateral unnest(array(select v from tag order by id)) with ordinality u (x, n) order by k, n`,
      ),
    );
  }

  #update(): string {
    const { choose } = this;
    const table = choose.of([...coveredTables, 'plain']);
    const joined = (): string => {
      const { sql, names } = this.from(1, 1, true, { sql: `${table} w`, names: ['w'] });
      return `update ${sql} set w.v = 77${this.where(names, 1)}`;
    };
    const withFrom = (): string => {
      const { sql, names } = this.from(1);
      return `update ${table} as w set v = 77 from ${sql} where w.k = ${names[0]}.k or ${this.condition(names, 1)}`;
    };
    return choose.either(
      () => `update ${this.#spelled(table)} set v = ${this.value([], 1)}${this.where([table], 1)}`,
      () => `update ${table} as w set k = w.v, v = 5${this.where(['w'], 2)}`,
      ...this.#on('mysql', joined, joined, () => `update ${table} set v = 9 order by id limit 2`),
      ...this.#on('sqlite postgres', withFrom),
    );
  }

  #delete(): string {
    const { choose } = this;
    const table = choose.of([...coveredTables, 'plain']);
    const joined = (): string => {
      const { sql, names } = this.from(1, 1, true, { sql: `${table} w`, names: ['w'] });
      return `${choose.of(['delete w from', 'delete from w using', 'delete w.* from'])} ${sql}${this.where(names, 1)}`;
    };
    const using = (): string => {
      const { sql, names } = this.from(1);
      return `delete from ${table} w using ${sql} where w.k = ${names[0]}.k or ${this.condition(names, 1)}`;
    };
    return choose.either(
      () => `delete from ${this.#spelled(table)}${this.where([table], 2)}`,
      ...this.#on('mysql', joined, joined, () => `delete from ${table} order by id desc limit 1`),
      ...this.#on('postgres', using),
    );
  }

  /** A row is given its tenant only at times. The key of an upsert may be any tenant's. */
  #insert(): string {
    const { choose } = this;
    const table = choose.of(coveredTables);
    const tenant = choose.of(['', '', '#{own}', '#{nothing}', 'null']);
    const [columns, last] = tenant ? ['(id, k, v, tenant)', `, ${tenant}`] : ['(id, k, v)', ''];
    const rows = (first: number) =>
      choose.list(1, 3, (index) => `(${first + index}, #{n}, ${this.value([], 1)}${last})`).join(', ');
    const upsert =
      this.engine === 'mysql'
        ? `on duplicate key update v = ${choose.of(['values(k)', 'v + 1', 'default'])}${choose.of(['', ', tenant = values(tenant)'])}`
        : `on conflict (id) do update set v = excluded.k${choose.of(['', ', tenant = excluded.tenant', ` where ${table}.k = 1 or ${table}.v = 1`])}`;
    const counted = (id: number) => `select ${id}, count(*), max(v)${last} from (${this.query(1)}) q`;
    return choose.either(
      () => `insert into ${table} ${columns} values ${rows(500)}`,
      () => `insert into ${table} ${columns} values ${rows(1 + choose.below(9))} ${upsert}`,
      () => `insert into ${table} ${columns} ${counted(500)}${choose.oneIn(2) ? ` union all ${counted(501)}` : ''}`,
      () =>
        `insert into ${table} (tenant, id, k, v) select s.tenant, s.id + 500, k, v from tag s${this.where(['s'], 1)}`,
      () => `insert into plain select 500, count(*), sum(k) from (${this.query(1)}) q`,
      ...this.#on('mysql', () => `insert ${table} set id = 500, v = ${this.value([], 1)}`),
    );
  }

  write(): string {
    const { choose } = this;
    const change = () => (choose.oneIn(2) ? this.#delete() : this.#update());
    return choose.either(
      change,
      change,
      () => this.#insert(),
      () => this.#insert(),
      () => this.withCommon(1, change, ['c', 'seen']),
      ...this.#on(
        'postgres',
        () => `with gone as (${this.#delete()} returning 1) insert into plain select 500, count(*), 0 from gone`,
      ),
    );
  }
}
