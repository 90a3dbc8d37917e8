import { fileURLToPath } from 'node:url';
import type { SourceLocation } from '../../base/tybatis-error.js';

/** Where the application called `callee`, so that faults of mappers in code have a file and line too. */
export function callerLocation(callee: (...args: never[]) => unknown): SourceLocation {
  const holder: { stack?: unknown } = {};
  Error.captureStackTrace(holder, callee);
  const frame = String(holder.stack).split('\n')[1] ?? '';
  const [, file, line] = /^\s*at [^(/]*\((.+):(\d+):\d+\)$/.exec(frame) ?? /^\s*at (.+):(\d+):\d+$/.exec(frame) ?? [];
  if (file === undefined) return { file: 'a mapper in code', line: 1 };
  return { file: file.startsWith('file:///') ? fileURLToPath(file) : file, line: Number(line) };
}
