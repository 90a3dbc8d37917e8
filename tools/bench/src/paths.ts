import { resolve } from 'node:path';

/** A path in tools/bench. */
export function fromBench(...parts: string[]): string {
  return resolve(import.meta.dirname, '..', ...parts);
}

export function fromRoot(...parts: string[]): string {
  return fromBench('../..', ...parts);
}
