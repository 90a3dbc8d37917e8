import { TybatisError, type SourceLocation } from '../base/tybatis-error.js';

export function invalid(reason: string, location?: SourceLocation): TybatisError {
  return new TybatisError('MIGRATION_INVALID', reason, { location });
}
