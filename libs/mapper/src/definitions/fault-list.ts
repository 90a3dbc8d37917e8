import type { ErrorCode } from '../errors/codes.js';
import { TybatisError, type Fault, type SourceLocation } from '../errors/tybatis-error.js';

const mostFaultsKept = 1000;
const mostFaultsInMessage = 50;

function describe({ file, line, statement, message }: Fault): string {
  return `${file}:${line}: ${statement === undefined ? '' : `${statement}: `}${message}`;
}

/** Gathers what is wrong, so that one error can tell all of it. */
export class FaultList {
  /** By place and message: a fault in a fragment is told once, however many statements include it. */
  readonly #faults = new Map<string, Fault>();

  /** A full list takes no more, so the search for a nearest name can be saved. */
  get isFull(): boolean {
    return this.#faults.size >= mostFaultsKept;
  }

  add({ file, line }: SourceLocation, message: string, statement?: string): void {
    const key = `${file}:${line}:${message}`;
    if (this.isFull || this.#faults.has(key)) return;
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

  throwIfAny(code: ErrorCode, subject: string): void {
    if (this.#faults.size === 0) return;
    const faults = [...this.#faults.values()].sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
    const lines = faults.slice(0, mostFaultsInMessage).map(describe);
    if (faults.length > lines.length) lines.push(`and ${faults.length - lines.length} more, in the error's faults`);
    const count = faults.length === 1 ? '1 fault' : `${this.isFull ? 'at least ' : ''}${faults.length} faults`;
    throw new TybatisError(code, [`${count} in ${subject}:`, ...lines].join('\n  '), { faults });
  }
}
