import type { ErrorCode } from '../base/codes.js';
import { TybatisError, type Fault, type SourceLocation } from '../base/tybatis-error.js';

const mostFaultsKept = 1000;
const mostFaultsInMessage = 50;

function lineOf({ file, line, statement, message }: Fault): string {
  return `${file}:${line}: ${statement === undefined ? '' : `${statement}: `}${message}`;
}

export function describeFaults(faults: readonly Fault[], subject: string): string {
  const lines = faults.slice(0, mostFaultsInMessage).map(lineOf);
  if (faults.length > lines.length) lines.push(`and ${faults.length - lines.length} more`);
  const count = `${faults.length >= mostFaultsKept ? 'at least ' : ''}${faults.length}`;
  return [`${count} ${faults.length === 1 ? 'fault' : 'faults'} in ${subject}:`, ...lines].join('\n  ');
}

/** Gathers what is wrong, so that one error can tell all of it. */
export class FaultList {
  /** By place and message: a fault in a fragment is told once, however many statements include it. */
  readonly #faults = new Map<string, Fault>();
  #isFatal = false;
  #isTolerating = false;

  get all(): Fault[] {
    return [...this.#faults.values()].sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
  }

  add({ file, line }: SourceLocation, message: string, statement?: string): void {
    this.#isFatal ||= !this.#isTolerating;
    const key = `${file}:${line}:${message}`;
    if (this.#faults.size >= mostFaultsKept || this.#faults.has(key)) return;
    this.#faults.set(key, { file, line, message, ...(statement === undefined ? {} : { statement }) });
  }

  /** Runs work that stops at its first fault, and adds that. `location` stands in when the error names no place. */
  attempt<Result>(location: SourceLocation, work: () => Result, statement?: string): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof TybatisError)) throw error;
      this.add({ file: error.file ?? location.file, line: error.line ?? location.line }, error.reason, statement);
      return undefined;
    }
  }

  /**
   * The faults that `work` adds are told, but do not stop loading by themselves. Working applications have such
   * faults in places that they never reach, because MyBatis only meets them there.
   */
  tolerating<Result>(work: () => Result): Result {
    const before = this.#isTolerating;
    this.#isTolerating = true;
    try {
      return work();
    } finally {
      this.#isTolerating = before;
    }
  }

  throwIfFatal(code: ErrorCode, subject: string): void {
    if (!this.#isFatal) return;
    const faults = this.all;
    throw new TybatisError(code, describeFaults(faults, subject), { faults });
  }
}
