import { isUtf8 } from 'node:buffer';
import { Comment, Pair, parseLines } from 'dot-properties';
import { TybatisError } from '../../base/tybatis-error.js';
import { decodeMarked } from '../../read/xml/decode-text.js';
import { readBytes } from '../../read/xml/read-file.js';

/** What Latin-1 text does not have: control codes, words or long runs without an ASCII letter, and bits of UTF-8. */
const otherEncoding = /[\x80-\x9f]|[\xa0-\xff]{3}|(?<![a-z])[\xa0-\xff]{2}(?![a-z])|[\xc2\xc3][\xa0-\xbf]/i;

/** The file cannot declare its encoding. As in Java's resource bundles, what is not UTF-8 is Latin-1. */
function decodeLines(bytes: Buffer, file: string): string {
  const lines = bytes.toString('latin1').split(/\r\n?|\n/);
  const decoded = lines.map((line, index) => {
    const own = Buffer.from(line, 'latin1');
    if (isUtf8(own)) return own.toString();
    if (/^\s*[#!]/.test(line) || !otherEncoding.test(line)) return line;
    const reason = 'the line is neither UTF-8 nor Latin-1; save the file as UTF-8';
    throw new TybatisError('INVALID_CONFIG', reason, { location: { file, line: index + 1 } });
  });
  return decoded.join('\n');
}

export interface PropertyLine {
  readonly name: string;
  readonly value: string;
  readonly line: number;
}

/** The properties of a file, in the documents that Spring parts with the comment `#---`. */
export function readPropertyDocuments(file: string): PropertyLine[][] {
  const bytes = readBytes(file);
  const text = decodeMarked(bytes, file)?.replace(/\r\n?/g, '\n') ?? decodeLines(bytes, file);
  const documents: PropertyLine[][] = [[]];
  let [line, counted] = [1, 0];
  for (const node of parseLines(text, true)) {
    line += text.slice(counted, node.range[0]).split('\n').length - 1;
    counted = node.range[0];
    if (node instanceof Pair) documents.at(-1)?.push({ name: node.key, value: node.value, line });
    else if (node instanceof Comment && /^[#!]---\s*$/.test(node.comment)) documents.push([]);
  }
  return documents;
}

export function readPropertiesFile(file: string): [string, string][] {
  return readPropertyDocuments(file).flatMap((lines) =>
    lines.map(({ name, value }): [string, string] => [name, value]),
  );
}
