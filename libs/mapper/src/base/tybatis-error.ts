import { isNativeError } from 'node:util/types';
import type { ErrorCode } from './codes.js';
import { shareClass } from './process-wide.js';

export interface SourceLocation {
  readonly file: string;
  readonly line: number;
}

/** One thing wrong with a mapper or a configuration file. */
export interface Fault extends SourceLocation {
  readonly message: string;
  readonly statement?: string;
}

export interface ErrorDetails {
  readonly statement?: string;
  readonly location?: SourceLocation;
  readonly faults?: readonly Fault[];
  readonly cause?: unknown;
}

/**
 * The one error class. Tell errors apart by `code`; the driver's error, if any, is the `cause`.
 *
 * @example
 * try {
 *   await db.insert('users.add', user);
 * } catch (error) {
 *   if (error instanceof TybatisError && error.code === 'DUPLICATE_KEY') return 'that name is taken';
 *   throw error;
 * }
 */
export class TybatisError extends Error {
  override readonly name = 'TybatisError';
  readonly code: ErrorCode;
  /** What went wrong, without the statement and place that `message` adds. */
  readonly reason: string;
  readonly statement: string | undefined;
  readonly file: string | undefined;
  readonly line: number | undefined;
  /** Every fault found, when loading fails. */
  readonly faults: readonly Fault[] | undefined;

  constructor(code: ErrorCode, reason: string, { statement, location, faults, cause }: ErrorDetails = {}) {
    const place = location ? ` (${location.file}:${location.line})` : '';
    super(`${statement ? `${statement}: ` : ''}${reason}${place}`, cause === undefined ? undefined : { cause });
    this.code = code;
    this.reason = reason;
    this.statement = statement;
    this.file = location?.file ?? faults?.[0]?.file;
    this.line = location?.line ?? faults?.[0]?.line;
    this.faults = faults;
  }
}
shareClass(TybatisError, 'TybatisError');

/** The message of whatever was thrown. */
export function messageOf(error: unknown): string {
  // Under Jest, the errors of Node itself are no instances of the global Error.
  return error instanceof Error || isNativeError(error) ? error.message : String(error);
}

/** For an error made in a timer or deep in a driver, whose own stack ends before it reaches the application. */
export function withCallerStack<Failure>(error: Failure): Failure {
  if (error instanceof TybatisError) Error.captureStackTrace(error, withCallerStack);
  return error;
}

/** The error as one that names a statement. Anything but a TybatisError becomes the cause of one with `code`. */
export function inStatement(
  error: unknown,
  { id, location }: { readonly id: string; readonly location: SourceLocation },
  code: ErrorCode,
): TybatisError {
  if (!(error instanceof TybatisError)) {
    return new TybatisError(code, messageOf(error), { statement: id, location, cause: error });
  }
  if (error.statement !== undefined) return error;
  const { file, line, reason, faults, cause } = error;
  const nearest = file !== undefined && line !== undefined ? { file, line } : location;
  return new TybatisError(error.code, reason, { statement: id, location: nearest, faults, cause });
}
