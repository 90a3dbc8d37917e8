import type { SqlStatement } from '../read-statement.js';

/** The table or database that a CREATE or DROP is about. */
export function objectNamedBy({ verb, list }: SqlStatement): { kind: 'table' | 'database'; name: string } | undefined {
  if ((verb !== 'create' && verb !== 'drop') || !list.isWord(1, 'table', 'database', 'schema')) return undefined;
  const name = list.nameAt(list.skipWords(2, 'if', 'not', 'exists'));
  return { kind: list.isWord(1, 'table') ? 'table' : 'database', name };
}
