import { readFileSync, statSync } from 'node:fs';
import { messageOf, TybatisError } from '../../base/tybatis-error.js';
import { decodeXml } from './decode-text.js';
import { parseDocument, type Element } from './parse-document.js';

const largestFileBytes = 10_000_000;

/** Reads in one go: parsing blocks for far longer than reading does, and hundreds of open files could hit a limit. */
export function readBytes(file: string): Buffer {
  let problem: string;
  try {
    const stats = statSync(file);
    if (stats.isFile() && stats.size <= largestFileBytes) return readFileSync(file);
    problem = stats.isFile() ? `it has ${stats.size} bytes, and the limit is ${largestFileBytes}` : 'it is not a file';
  } catch (error) {
    problem = messageOf(error);
  }
  throw new TybatisError('INVALID_MAPPER', `the file cannot be read: ${problem}`, { location: { file, line: 1 } });
}

export function readXmlFile(file: string): Element {
  return parseDocument(decodeXml(readBytes(file), file), { file, line: 1 });
}
