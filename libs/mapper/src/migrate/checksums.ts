import { createHash } from 'node:crypto';
import type { ScriptStatement } from '../sql/script/split-script.js';

// Users' databases hold these checksums, so neither may ever be worked out in another way.

function hashOf(text: string): string {
  return createHash('sha256').update(text.replaceAll('\r', '\n')).digest('hex');
}

export function fileChecksum(text: string): string {
  return hashOf(text.trimEnd());
}

/** At index n, the checksum of the first n statements. */
export function runningChecksums(statements: readonly ScriptStatement[]): string[] {
  let checksum = hashOf('');
  return [checksum, ...statements.map(({ sql }) => (checksum = hashOf(checksum + sql.trim())))];
}
