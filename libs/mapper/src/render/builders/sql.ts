import { TybatisError } from '../../base/tybatis-error.js';

const joinKeywords = ['JOIN', 'INNER JOIN', 'OUTER JOIN', 'LEFT OUTER JOIN', 'RIGHT OUTER JOIN'] as const;
const groupBreaks = { AND: ') \nAND (', OR: ') \nOR (' };

function clause(keyword: string, parts: readonly string[], separator = ', '): string[] {
  return parts.length === 0 ? [] : [`${keyword} ${parts.join(separator)}`];
}

function bracketed(keyword: string, parts: readonly string[]): string[] {
  return parts.length === 0 ? [] : [`${keyword} (${parts.join(', ')})`];
}

function conditions(keyword: string, parts: readonly string[]): string[] {
  const isCondition = (part: string | undefined): boolean =>
    part !== undefined && part !== groupBreaks.AND && part !== groupBreaks.OR;
  const joined = parts.map((part, at) => (isCondition(part) && isCondition(parts[at - 1]) ? ` AND ${part}` : part));
  return parts.length === 0 ? [] : [`${keyword} (${joined.join('')})`];
}

function rowCount(count: number | string): string {
  if (typeof count === 'string' || (Number.isSafeInteger(count) && count >= 0)) return String(count);
  throw new TybatisError('INVALID_ARGUMENT', 'a number of rows must be a whole number, and not negative');
}

/**
 * MyBatis's SQL builder. Every string given to it is SQL: put values in `#{}`, and never users' text.
 *
 * @example
 * new SQL().SELECT('id', 'name').FROM('pot').WHERE('name like #{name}').ORDER_BY('id').toString();
 */
export class SQL {
  #verb: 'select' | 'insert' | 'update' | 'delete' | undefined;
  #isDistinct = false;
  readonly #selected: string[] = [];
  readonly #tables: string[] = [];
  readonly #joins: { keyword: (typeof joinKeywords)[number]; text: string }[] = [];
  readonly #sets: string[] = [];
  readonly #columns: string[] = [];
  readonly #rows: string[][] = [[]];
  readonly #where: string[] = [];
  readonly #having: string[] = [];
  readonly #groupBy: string[] = [];
  readonly #orderBy: string[] = [];
  /** The conditions that `AND()` and `OR()` continue. */
  #lastConditions: string[] = [];
  #limit: string | undefined;
  #offset: string | undefined;
  #isStandardLimit = false;

  /** Makes the statement a select, and adds columns to it. */
  SELECT(...columns: string[]): this {
    this.#verb = 'select';
    return this.#add(this.#selected, columns);
  }

  /** As `SELECT`, and makes the whole select DISTINCT. */
  SELECT_DISTINCT(...columns: string[]): this {
    this.#isDistinct = true;
    return this.SELECT(...columns);
  }

  /** Adds tables to a select, separated by commas. */
  FROM(...tables: string[]): this {
    return this.#add(this.#tables, tables);
  }

  /** Makes the statement an insert. Give its row with `VALUES`, or with `INTO_COLUMNS` and `INTO_VALUES`. */
  INSERT_INTO(table: string): this {
    this.#verb = 'insert';
    return this.FROM(table);
  }

  /** Makes the statement an update. Without `WHERE` it changes every row. */
  UPDATE(table: string): this {
    this.#verb = 'update';
    return this.FROM(table);
  }

  /** Makes the statement a delete. Without `WHERE` it deletes every row. */
  DELETE_FROM(table: string): this {
    this.#verb = 'delete';
    return this.FROM(table);
  }

  /** Adds assignments to an update, such as `name = #{name}`. */
  SET(...assignments: string[]): this {
    return this.#add(this.#sets, assignments);
  }

  /** Adds columns and their values to an insert: `VALUES('id, name', '#{id}, #{name}')`. */
  VALUES(columns: string, values: string): this {
    return this.INTO_COLUMNS(columns).INTO_VALUES(values);
  }

  /** Adds columns to an insert, for the values of `INTO_VALUES`. */
  INTO_COLUMNS(...columns: string[]): this {
    return this.#add(this.#columns, columns);
  }

  /** Adds values to an insert's current row. */
  INTO_VALUES(...values: string[]): this {
    return this.#add(this.#rows.at(-1) ?? [], values);
  }

  /** Starts another row of an insert, which `INTO_VALUES` then fills. */
  ADD_ROW(): this {
    this.#rows.push([]);
    return this;
  }

  /** Adds joins, such as `lid l on l.pot_id = p.id`. As in MyBatis, joins are written by kind, and these come first. */
  JOIN(...joins: string[]): this {
    return this.#join('JOIN', joins);
  }

  /** Adds inner joins. They are written after those of `JOIN`, whatever the order of the calls. */
  INNER_JOIN(...joins: string[]): this {
    return this.#join('INNER JOIN', joins);
  }

  /** Adds joins with the bare words OUTER JOIN, after the inner ones. You probably want `LEFT_OUTER_JOIN`. */
  OUTER_JOIN(...joins: string[]): this {
    return this.#join('OUTER JOIN', joins);
  }

  /** Adds left joins. They are written after the inner ones, whatever the order of the calls. */
  LEFT_OUTER_JOIN(...joins: string[]): this {
    return this.#join('LEFT OUTER JOIN', joins);
  }

  /** Adds right joins. They are written after all others, whatever the order of the calls. */
  RIGHT_OUTER_JOIN(...joins: string[]): this {
    return this.#join('RIGHT OUTER JOIN', joins);
  }

  /** Adds conditions, joined by AND. They share one pair of brackets, so give one that holds an OR its own. */
  WHERE(...conditions: string[]): this {
    this.#lastConditions = this.#where;
    return this.#add(this.#where, conditions);
  }

  /** Adds conditions on groups, joined as those of `WHERE` are. */
  HAVING(...conditions: string[]): this {
    this.#lastConditions = this.#having;
    return this.#add(this.#having, conditions);
  }

  /** Starts a new bracket in the latest `WHERE` or `HAVING`: `(a) AND (b)`. */
  AND(): this {
    return this.#add(this.#lastConditions, [groupBreaks.AND]);
  }

  /** Starts a new bracket in the latest `WHERE` or `HAVING`: `(a) OR (b)`. */
  OR(): this {
    return this.#add(this.#lastConditions, [groupBreaks.OR]);
  }

  /** Adds columns to group a select by. */
  GROUP_BY(...columns: string[]): this {
    return this.#add(this.#groupBy, columns);
  }

  /** Adds sort terms to a select, such as `name desc`. */
  ORDER_BY(...columns: string[]): this {
    return this.#add(this.#orderBy, columns);
  }

  /** Sets the most rows of a select, update or delete: a whole number, or SQL such as `#{size}`. */
  LIMIT(count: number | string): this {
    [this.#limit, this.#isStandardLimit] = [rowCount(count), false];
    return this;
  }

  /** Sets how many rows a select skips: a whole number, or SQL such as `#{skip}`. */
  OFFSET(count: number | string): this {
    [this.#offset, this.#isStandardLimit] = [rowCount(count), false];
    return this;
  }

  /** `LIMIT` in standard SQL, which MySQL and SQLite lack: `FETCH FIRST n ROWS ONLY`. */
  FETCH_FIRST_ROWS_ONLY(count: number | string): this {
    [this.#limit, this.#isStandardLimit] = [rowCount(count), true];
    return this;
  }

  /** `OFFSET` in standard SQL, to go with `FETCH_FIRST_ROWS_ONLY`: `OFFSET n ROWS`. */
  OFFSET_ROWS(count: number | string): this {
    [this.#offset, this.#isStandardLimit] = [rowCount(count), true];
    return this;
  }

  /** Calls `build` only if the condition holds, so that an optional clause can stay in the chain. */
  applyIf(condition: boolean | (() => boolean), build: (sql: this) => unknown): this {
    if (typeof condition === 'function' ? condition() : condition) build(this);
    return this;
  }

  /** Calls `build` for each item, with its index from 0. */
  applyForEach<Item>(items: Iterable<Item>, build: (sql: this, item: Item, index: number) => unknown): this {
    for (const [index, item] of [...items].entries()) build(this, item, index);
    return this;
  }

  /** The statement's text, with its `#{}` still in it. It is empty until a method such as `SELECT` has set the kind. */
  toString(): string {
    const limit = this.#verb === undefined || this.#verb === 'insert' ? '' : this.#limitText();
    return this.#clauses().join('\n') + limit;
  }

  #add(list: string[], parts: readonly string[]): this {
    // An undefined condition would otherwise vanish, and leave the statement wider than was meant.
    if (parts.some((part) => typeof part !== 'string'))
      throw new TybatisError('INVALID_ARGUMENT', 'the SQL builder takes strings');
    list.push(...parts);
    return this;
  }

  #join(keyword: (typeof joinKeywords)[number], joins: readonly string[]): this {
    this.#joins.push(...joins.map((text) => ({ keyword, text })));
    return this;
  }

  #clauses(): string[] {
    const where = conditions('WHERE', this.#where);
    // MyBatis writes joins by kind, and not in the order of the calls.
    const joins = joinKeywords.flatMap((kind) =>
      this.#joins.filter(({ keyword }) => keyword === kind).map(({ text }) => `${kind} ${text}`),
    );
    switch (this.#verb) {
      case 'select':
        return [
          ...clause(this.#isDistinct ? 'SELECT DISTINCT' : 'SELECT', this.#selected),
          ...clause('FROM', this.#tables),
          ...joins,
          ...where,
          ...clause('GROUP BY', this.#groupBy),
          ...conditions('HAVING', this.#having),
          ...clause('ORDER BY', this.#orderBy),
        ];
      case 'insert': {
        const rows = this.#rows.flatMap((row, at) => bracketed(at === 0 ? 'VALUES' : ',', row));
        return [...clause('INSERT INTO', this.#tables, ''), ...bracketed('', this.#columns), ...rows];
      }
      case 'update':
        return [...clause('UPDATE', this.#tables, ''), ...joins, ...clause('SET', this.#sets), ...where];
      case 'delete':
        return [...clause('DELETE FROM', this.#tables, ''), ...where];
      case undefined:
        return [];
    }
  }

  #limitText(): string {
    const part = (before: string, count: string | undefined, after = ''): string =>
      count === undefined ? '' : before + count + after;
    const offset = this.#verb === 'select' ? this.#offset : undefined;
    return this.#isStandardLimit
      ? part(' OFFSET ', offset, ' ROWS') + part(' FETCH FIRST ', this.#limit, ' ROWS ONLY')
      : part(' LIMIT ', this.#limit) + part(' OFFSET ', offset);
  }
}
