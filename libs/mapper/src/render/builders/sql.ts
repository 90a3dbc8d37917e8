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

/** MyBatis's SQL builder. Every string given to it is SQL: put values in `#{}`, and never users' text. */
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

  SELECT(...columns: string[]): this {
    this.#verb = 'select';
    return this.#add(this.#selected, columns);
  }

  SELECT_DISTINCT(...columns: string[]): this {
    this.#isDistinct = true;
    return this.SELECT(...columns);
  }

  FROM(...tables: string[]): this {
    return this.#add(this.#tables, tables);
  }

  INSERT_INTO(table: string): this {
    this.#verb = 'insert';
    return this.FROM(table);
  }

  UPDATE(table: string): this {
    this.#verb = 'update';
    return this.FROM(table);
  }

  DELETE_FROM(table: string): this {
    this.#verb = 'delete';
    return this.FROM(table);
  }

  SET(...assignments: string[]): this {
    return this.#add(this.#sets, assignments);
  }

  VALUES(columns: string, values: string): this {
    return this.INTO_COLUMNS(columns).INTO_VALUES(values);
  }

  INTO_COLUMNS(...columns: string[]): this {
    return this.#add(this.#columns, columns);
  }

  INTO_VALUES(...values: string[]): this {
    return this.#add(this.#rows.at(-1) ?? [], values);
  }

  ADD_ROW(): this {
    this.#rows.push([]);
    return this;
  }

  JOIN(...joins: string[]): this {
    return this.#join('JOIN', joins);
  }

  INNER_JOIN(...joins: string[]): this {
    return this.#join('INNER JOIN', joins);
  }

  OUTER_JOIN(...joins: string[]): this {
    return this.#join('OUTER JOIN', joins);
  }

  LEFT_OUTER_JOIN(...joins: string[]): this {
    return this.#join('LEFT OUTER JOIN', joins);
  }

  RIGHT_OUTER_JOIN(...joins: string[]): this {
    return this.#join('RIGHT OUTER JOIN', joins);
  }

  WHERE(...conditions: string[]): this {
    this.#lastConditions = this.#where;
    return this.#add(this.#where, conditions);
  }

  HAVING(...conditions: string[]): this {
    this.#lastConditions = this.#having;
    return this.#add(this.#having, conditions);
  }

  AND(): this {
    return this.#add(this.#lastConditions, [groupBreaks.AND]);
  }

  OR(): this {
    return this.#add(this.#lastConditions, [groupBreaks.OR]);
  }

  GROUP_BY(...columns: string[]): this {
    return this.#add(this.#groupBy, columns);
  }

  ORDER_BY(...columns: string[]): this {
    return this.#add(this.#orderBy, columns);
  }

  LIMIT(count: number | string): this {
    [this.#limit, this.#isStandardLimit] = [rowCount(count), false];
    return this;
  }

  OFFSET(count: number | string): this {
    [this.#offset, this.#isStandardLimit] = [rowCount(count), false];
    return this;
  }

  FETCH_FIRST_ROWS_ONLY(count: number | string): this {
    [this.#limit, this.#isStandardLimit] = [rowCount(count), true];
    return this;
  }

  OFFSET_ROWS(count: number | string): this {
    [this.#offset, this.#isStandardLimit] = [rowCount(count), true];
    return this;
  }

  applyIf(condition: boolean | (() => boolean), build: (sql: this) => unknown): this {
    if (typeof condition === 'function' ? condition() : condition) build(this);
    return this;
  }

  applyForEach<Item>(items: Iterable<Item>, build: (sql: this, item: Item, index: number) => unknown): this {
    for (const [index, item] of [...items].entries()) build(this, item, index);
    return this;
  }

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
