import { shareClass } from '../base/process-wide.js';
import { TybatisError } from '../base/tybatis-error.js';

/** SQL that the application vouches for. Only `raw` makes one, so parsed JSON can never pass for it. */
export class RawSql {
  readonly #sql: string;

  constructor(sql: string) {
    this.#sql = sql;
  }

  toString(): string {
    return this.#sql;
  }

  toJSON(): string {
    return this.#sql;
  }
}
shareClass(RawSql, 'RawSql');

/** Marks text as SQL that `${}` may paste as it is. Never pass it anything that a user wrote. */
export function raw(sql: string): RawSql {
  if (typeof sql !== 'string') throw new TybatisError('INVALID_ARGUMENT', 'raw() takes a string of SQL');
  return new RawSql(sql);
}
