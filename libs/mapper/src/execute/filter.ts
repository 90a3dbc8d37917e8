import { textCache } from '../base/text-cache.js';
import { inStatement, messageOf, TybatisError } from '../base/tybatis-error.js';
import { DecimalValue } from '../driver/decimal-value.js';
import type { SqlValue } from '../driver/driver.js';
import type { BoundSql } from '../model/bound-sql.js';
import type { Statement } from '../model/statement.js';
import type { Dialect } from '../sql/dialect.js';
import type { Coverage } from '../sql/filter/coverage.js';
import { callersValue, isCallers, type FilteredSql } from '../sql/filter/edits.js';
import { filterSql } from '../sql/filter/filter-sql.js';
import { foreignRowMark } from '../sql/filter/inserts.js';
import type { Plugin } from './plugin.js';
import { ContextSlot } from './transactions/context.js';

/** Where a plugin holds its filter. The command may meet a plugin that another copy of the library made. */
export const filterKey = Symbol.for('tybatis.rowFilter');

export function filterOf(plugin: Plugin | undefined): Filter | undefined {
  return (plugin as { readonly [filterKey]?: Filter } | undefined)?.[filterKey];
}

/** What is known of one text of SQL. */
interface Entry {
  readonly filtered: FilteredSql | string | undefined;
  /** The text for the latest number of values. Later stages look it up, which is quick for the very same string. */
  sql: string;
  count: number;
}

function isValue(value: unknown): value is SqlValue {
  if (typeof value === 'string') return value !== '';
  return Number.isFinite(value) || typeof value === 'bigint' || value instanceof Uint8Array;
}

/** An id is often a number in one place and its digits in another. */
function isSame(given: SqlValue, own: SqlValue): boolean {
  if (own instanceof Uint8Array) return given instanceof Uint8Array && Buffer.compare(given, own) === 0;
  if (typeof own === 'object') return false;
  const plain = given instanceof DecimalValue ? given.text : given;
  return typeof plain !== 'object' && String(plain) === String(own);
}

/** The server's error for an upsert that met another caller's row, as what it is: a collision of keys. */
export function explainForeignRow(error: TybatisError, sql: string, { filters }: Dialect): TybatisError {
  if (!sql.includes(foreignRowMark) || !filters?.failureMessage.test(messageOf(error.cause))) return error;
  const { statement, file, line, cause } = error;
  const location = file === undefined || line === undefined ? undefined : { file, line };
  return new TybatisError('DUPLICATE_KEY', 'the key belongs to a row that the row filter hides', {
    statement,
    location,
    cause,
  });
}

/** What a `rowFilter` does to each statement. */
export class Filter {
  readonly #isOff = new ContextSlot<boolean>();
  readonly #entries = new Map<Dialect, ReturnType<typeof textCache<Entry>>>();

  constructor(
    private readonly coverage: Coverage,
    private readonly value: () => unknown,
  ) {}

  off<Result>(work: () => Result): Result {
    return this.#isOff.run(true, work);
  }

  /**
   * The SQL for a caller with one value, and which of its values would be filled in if they were null. Text is why it
   * would be refused whoever called it.
   */
  preview(sql: string, dialect: Dialect): { readonly sql: string; readonly filled: readonly number[] } | string {
    const { filtered } = this.#entryOf(sql, dialect);
    if (typeof filtered === 'string') return this.#refusal(filtered).reason;
    const filled = filtered?.slots.flatMap((slot) => (typeof slot === 'object' && slot.isNewRow ? [slot.index] : []));
    return { sql: filtered?.parts.join('= ?') ?? sql, filled: filled ?? [] };
  }

  apply(bound: BoundSql, statement: Statement, dialect: Dialect): BoundSql {
    if (this.#isOff.get()) return bound;
    const entry = this.#entryOf(bound.sql, dialect);
    try {
      return entry.filtered === undefined ? bound : this.#bind(bound, entry, entry.filtered);
    } catch (error) {
      throw inStatement(error, statement, 'FILTER_REFUSED');
    }
  }

  #entryOf(sql: string, dialect: Dialect): Entry {
    let entries = this.#entries.get(dialect);
    if (!entries) this.#entries.set(dialect, (entries = textCache()));
    let entry = entries.get(sql);
    if (!entry) entries.set(sql, (entry = { filtered: filterSql(sql, dialect, this.coverage), sql, count: -1 }));
    return entry;
  }

  #bind(bound: BoundSql, entry: Entry, filtered: FilteredSql | string): BoundSql {
    if (typeof filtered === 'string') throw this.#refusal(filtered);
    const { parts, slots, literals, valueCount } = filtered;
    if (valueCount !== bound.values.length) throw this.#refusal('it does not have one value for each placeholder');
    if (bound.outputs) throw this.#refusal('it has OUT parameters');
    // A statement in which only a common table was renamed needs no caller.
    const needsCaller = literals.length > 0 || slots.some((slot) => typeof slot !== 'number');
    const own = needsCaller ? this.#callersValues() : [];
    for (const literal of literals) this.#checked(literal, own);

    const values: SqlValue[] = [];
    for (const slot of slots) {
      if (typeof slot === 'number') values.push(bound.values[slot] ?? null);
      else if (slot === callersValue) values.push(this.#forNewRow(own));
      else if (slot !== isCallers) {
        const given = bound.values[slot.index] ?? null;
        values.push(given === null && slot.isNewRow ? this.#forNewRow(own) : this.#checked(given, own));
      }
      // Nothing is equal to NULL, so it stands for an empty list.
      else if (own.length === 0) values.push(null);
      else for (const value of own) values.push(value);
    }
    if (entry.count !== own.length) {
      entry.sql = parts.join(own.length > 1 ? `in (${own.map(() => '?').join(', ')})` : '= ?');
      entry.count = own.length;
    }
    return { sql: entry.sql, values, outputs: undefined };
  }

  #callersValues(): readonly SqlValue[] {
    let given: unknown;
    try {
      given = this.value();
    } catch (cause) {
      throw this.#refusal(`its value() failed: ${messageOf(cause)}`, cause);
    }
    if (given === undefined || given === null || given === '') throw this.#refusal('the caller has no value');
    if (isValue(given)) return [given];
    const values: unknown[] = Array.isArray(given) || given instanceof Set ? [...(given as unknown[])] : [given];
    if (values.every(isValue)) return values;
    throw this.#refusal('its value() must give a string, a number, a bigint or bytes, or a list of those, at once');
  }

  #forNewRow(own: readonly SqlValue[]): SqlValue {
    const [only = null] = own;
    if (own.length === 1) return only;
    throw this.#refusal(`a new row must be given its ${this.coverage.column}, as the caller has ${own.length} values`);
  }

  #checked(given: SqlValue, own: readonly SqlValue[]): SqlValue {
    const found = own.find((value) => isSame(given, value));
    if (found !== undefined) return found;
    throw this.#refusal(`it gives ${this.coverage.column} a value that is not the caller's`);
  }

  #refusal(why: string, cause?: unknown): TybatisError {
    return new TybatisError('FILTER_REFUSED', `the row filter on ${this.coverage.column} refuses it: ${why}`, {
      cause,
    });
  }
}
