import { shareClass } from '../base/process-wide.js';
import { TybatisError } from '../base/tybatis-error.js';

/** SQL that the application vouches for. Only `raw` makes one, so parsed JSON can never pass for it. */
export class RawSql {
  readonly #sql: string;

  constructor(sql: string) {
    this.#sql = sql;
  }

  /** The SQL as plain text, which `${}` no longer trusts. */
  toString(): string {
    return this.#sql;
  }

  /** In JSON it is a plain string, so the trust does not survive being stored or sent. */
  toJSON(): string {
    return this.#sql;
  }
}
shareClass(RawSql, 'RawSql');

/**
 * Marks text as SQL that `${}` may paste as it is. Never pass it anything that a user wrote.
 *
 * @example
 * // order by ${sort}
 * await db.selectList('pots.search', { sort: raw('length(name) desc') });
 */
export function raw(sql: string): RawSql {
  if (typeof sql !== 'string') throw new TybatisError('INVALID_ARGUMENT', 'raw() takes a string of SQL');
  return new RawSql(sql);
}
