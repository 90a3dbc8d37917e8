import type { ErrorCode } from '../base/codes.js';
import { TybatisError } from '../base/tybatis-error.js';

const rejections: readonly ErrorCode[] = ['SQL_FAILED', 'VALUE_REJECTED', 'INVALID_PARAMETER', 'LIMIT_EXCEEDED'];

/**
 * Whether a batch or a page failed in a way that the select itself may not. Run as written, that either works or fails
 * with an error about the SQL that its author wrote.
 */
export function isRejectedRewrite(error: unknown): error is TybatisError {
  return error instanceof TybatisError && rejections.includes(error.code);
}
