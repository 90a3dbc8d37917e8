import type { ErrorCode } from './codes.js';
import { didYouMean } from './suggest.js';
import { TybatisError } from './tybatis-error.js';

/** A misspelt option would otherwise be ignored, and with it the safety it was meant to give. */
export function refuseUnknownOptions(options: object, known: readonly string[], owner: string, code: ErrorCode): void {
  for (const name of Object.keys(options)) {
    if (!known.includes(name))
      throw new TybatisError(code, `${owner} has no option "${name}"${didYouMean(name, known)}`);
  }
}

export function requireOneOf(value: unknown, allowed: readonly string[], name: string): void {
  if (value === undefined || allowed.includes(value as string)) return;
  throw new TybatisError('INVALID_ARGUMENT', `${name} must be one of ${allowed.join(', ')}`);
}

export function requireSignal(signal: unknown): void {
  if (!signal || typeof (signal as Partial<AbortSignal>).addEventListener === 'function') return;
  throw new TybatisError('INVALID_ARGUMENT', "signal must be an AbortSignal, such as an AbortController's signal");
}

/** Timers hold at most 2^31 - 1 ms, and fire at once beyond that. */
const longestTimeoutSeconds = 2_000_000;

export function timeoutInMs(seconds: number): number {
  if (typeof seconds === 'number' && seconds > 0 && seconds <= longestTimeoutSeconds) return Math.ceil(seconds * 1000);
  throw new TybatisError(
    'INVALID_ARGUMENT',
    `timeout must be a number of seconds, above 0 and at most ${longestTimeoutSeconds}`,
  );
}
