import { isUtf8 } from 'node:buffer';
import { invalid } from './invalid.js';

function decoded(bytes: Buffer, file: string): string {
  const mark = bytes.toString('hex', 0, 2);
  if (mark === 'fffe' || mark === 'feff')
    return new TextDecoder(mark === 'fffe' ? 'utf-16le' : 'utf-16be').decode(bytes);
  if (isUtf8(bytes)) return new TextDecoder().decode(bytes);
  const [before = ''] = bytes.toString().split('\uFFFD');
  throw invalid('the file is not UTF-8; save it as UTF-8', { file, line: before.split(/\r\n?|\n/).length });
}

/** A file's text, the same however an editor or a checkout saved it. */
export function migrationText(bytes: Buffer, file: string): string {
  const text = decoded(bytes, file);
  if (text.includes('\0')) throw invalid('the file holds NUL bytes; save it as UTF-8', { file, line: 1 });
  return text.replace(/\r\n?/g, '\n').trimEnd();
}
