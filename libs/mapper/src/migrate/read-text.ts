import { isUtf8 } from 'node:buffer';
import { readFile, stat } from 'node:fs/promises';
import type { ClientRules } from '../sql/migration-rules.js';
import type { ScriptSource } from '../sql/script/split-script.js';
import { invalid, unreadable } from './invalid.js';

const largestFileMiB = 256;

function decoded(bytes: Buffer, path: string, { holdsBytes, bytesAdvice }: ClientRules): ScriptSource {
  const mark = bytes.toString('hex', 0, 2);
  const charset = mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : isUtf8(bytes) ? 'utf-8' : undefined;
  if (charset) return { path, text: new TextDecoder(charset).decode(bytes), encoding: 'utf8' };
  const text = bytes.toString('latin1').replace(/^\xEF\xBB\xBF/, '');
  if (holdsBytes?.(text)) return { path, text, encoding: 'latin1' };
  const [before = ''] = bytes.toString().split('\uFFFD', 1);
  const reason = `the file is not UTF-8; save it as UTF-8${bytesAdvice === undefined ? '' : `. ${bytesAdvice}`}`;
  throw invalid(reason, { file: path, line: before.split(/\r\n?|\n/).length });
}

/** A file's text, the same however an editor or a checkout saved it. */
export async function readScript(path: string, client: ClientRules): Promise<ScriptSource> {
  const location = { file: path, line: 1 };
  if ((await stat(path).catch(unreadable)).size > largestFileMiB * 2 ** 20) {
    throw invalid(
      `the file is larger than ${largestFileMiB} MiB; split it, or load it with the database's client`,
      location,
    );
  }
  const { text, encoding } = decoded(await readFile(path).catch(unreadable), path, client);
  if (text.includes('\0')) throw invalid('the file holds NUL bytes; save it as UTF-8', location);
  // Where lines end otherwise, a lone carriage return is part of a value.
  return { path, encoding, text: text.replaceAll(text.includes('\n') ? '\r\n' : '\r', '\n') };
}
