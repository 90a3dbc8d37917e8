import { messageOf, TybatisError, type SourceLocation } from '../base/tybatis-error.js';

export function invalid(reason: string, location?: SourceLocation): TybatisError {
  return new TybatisError('MIGRATION_INVALID', reason, { location });
}

export function unreadable(cause: unknown): never {
  throw new TybatisError('MIGRATION_INVALID', `cannot read the migrations: ${messageOf(cause)}`, { cause });
}
