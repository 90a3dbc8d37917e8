import type { Refusal, TybatisError } from 'tybatis/extend';
import { errnos, type DriverError } from './errors.js';

/** ER_UNSUPPORTED_PS. */
export const notPreparable = 1295;

// The server can speak any language, so only numbers and quotes are read.
const quotedName = /(?:^|\s)'(.+?)'(?:\s|$)/;
const quotedRest = /\s'(.*)'[^']*$/s;
const routineName = /\b(?:FUNCTION|PROCEDURE) (\S+)/;

const refusals: readonly (readonly [readonly number[], Refusal['kind'], RegExp?])[] = [
  [[1054], 'unknown-column', quotedName],
  [[1051, 1109, 1146], 'unknown-table', quotedName],
  [[1052, 1066, 1110], 'invalid-sql', quotedName],
  [[1305, 1630], 'invalid-sql', routineName],
  [[notPreparable], 'cannot-prepare'],
  [[1046], 'no-database'],
];

export function refusalOf({ cause }: TybatisError): Refusal {
  const { errno = 0, message = '' } = (cause ?? {}) as Partial<DriverError>;
  if (errno === errnos.syntax) return { kind: 'syntax', near: quotedRest.exec(message)?.[1] ?? '' };
  const [, kind = 'invalid-sql', pattern] = refusals.find(([numbers]) => numbers.includes(errno)) ?? [];
  return { kind, name: pattern?.exec(message)?.[1] };
}
