import { isAscii, isUtf8 } from 'node:buffer';
import { TybatisError } from '../../base/tybatis-error.js';
import { locationAt } from './location-at.js';

/** Java's names for encodings that TextDecoder knows by another. */
const javaNames = new Map([
  ['ms949', 'euc-kr'],
  ['cp949', 'euc-kr'],
  ['euc_kr', 'euc-kr'],
  ['ms936', 'gbk'],
  ['cp936', 'gbk'],
  ['cp932', 'shift_jis'],
  ['shift-jis', 'shift_jis'],
  ['euc_jp', 'euc-jp'],
  ['ms950', 'big5'],
  ['cp950', 'big5'],
  ['latin-1', 'iso-8859-1'],
  ['iso8859_1', 'iso-8859-1'],
]);
const doubleByteEncodings = new Set(['gbk', 'gb18030', 'big5', 'euc-kr', 'euc-jp', 'shift_jis']);
const declaration = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"'>]*)["']/;

function refusal(reason: string, file: string, textBefore = ''): TybatisError {
  return new TybatisError('INVALID_MAPPER', reason, {
    location: locationAt(textBefore, textBefore.length, { file, line: 1 }),
  });
}

/** The encoding that the first bytes give away. It wins over a declaration, which editors leave as it was. */
function markedEncoding(bytes: Buffer, file: string): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  if (/^(?:fffe0000|0000feff|..000000|000000..)$/.test(start))
    throw refusal('the file is UTF-32; save it as UTF-8', file);
  if (start.startsWith('efbbbf')) return 'utf-8';
  if (/^(?:fffe|..00..00)/.test(start)) return 'utf-16le';
  return /^(?:feff|00..00..)/.test(start) ? 'utf-16be' : undefined;
}

function decode(bytes: Buffer, encoding: string, fatal: boolean): string {
  const decoder = new TextDecoder(encoding, { fatal });
  // Without `stream`, some Node versions read windows-1252 as Latin-1, and lose the euro sign and curly quotes.
  return encoding === 'windows-1252' ? decoder.decode(bytes, { stream: true }) : decoder.decode(bytes);
}

function decodeStrictly(bytes: Buffer, encoding: string, file: string, complaint: string): string {
  try {
    return decode(bytes, encoding, true);
  } catch {
    throw refusal(complaint, file, decode(bytes, encoding, false).split('\uFFFD', 1)[0]);
  }
}

/** Undefined when the first bytes do not give the encoding away. */
export function decodeMarked(bytes: Buffer, file: string): string | undefined {
  const encoding = markedEncoding(bytes, file);
  if (encoding === undefined) return undefined;
  const complaint = `the file starts as ${encoding.toUpperCase()}, but has bytes that are not valid in that encoding`;
  return decodeStrictly(bytes, encoding, file, complaint);
}

function knownEncoding(declared: string, file: string): string {
  try {
    return new TextDecoder(javaNames.get(declared.toLowerCase()) ?? declared).encoding;
  } catch {
    throw refusal(`the declared encoding "${declared}" is not supported; save the file as UTF-8`, file);
  }
}

/** Legacy decoders accept nearly any bytes, so UTF-8 under their name would turn into wrong text without a word. */
function isReallyUtf8(bytes: Buffer, encoding: string): boolean {
  if (encoding === 'utf-8' || isAscii(bytes) || !isUtf8(bytes)) return false;
  // One Chinese or Korean character can by chance be a two-byte UTF-8 sequence, but hardly a longer one.
  return !doubleByteEncodings.has(encoding) || bytes.some((byte) => byte >= 0xe0);
}

export function decodeXml(bytes: Buffer, file: string): string {
  const marked = decodeMarked(bytes, file);
  if (marked !== undefined) return marked;
  const declared = declaration.exec(bytes.toString('latin1', 0, 1000))?.[1];
  const advice = 'save it as UTF-8, or declare the encoding that it has';
  if (declared === undefined) {
    return decodeStrictly(
      bytes,
      'utf-8',
      file,
      `the file declares no encoding, and its bytes are not UTF-8; ${advice}`,
    );
  }
  const encoding = knownEncoding(declared, file);
  const contradiction = `the file declares the encoding ${declared}, but its bytes are`;
  if (encoding.startsWith('utf-16')) throw refusal(`${contradiction} not ${declared}; ${advice}`, file);
  const isUtf8Instead = isReallyUtf8(bytes, encoding);
  if (isUtf8Instead || (/ascii/i.test(declared) && !isAscii(bytes))) {
    const reason = isUtf8Instead ? 'UTF-8; declare encoding="UTF-8"' : `not ${declared}; ${advice}`;
    throw refusal(`${contradiction} ${reason}`, file, bytes.toString('latin1').split(/[\x80-\xff]/, 1)[0]);
  }
  return decodeStrictly(bytes, encoding, file, `${contradiction} not valid ${declared}; ${advice}`);
}
