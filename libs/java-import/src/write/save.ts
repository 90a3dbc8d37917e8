import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { TybatisError } from 'tybatis';
import { byText } from '../notes.js';

/** What became of the files, by their paths below the output folder. */
export interface Saved {
  readonly written: string[];
  /** Edited since the last import, which has nothing new for them. */
  readonly edited: string[];
  /** Edited, or not written by an import, while this one would have changed or removed them. */
  readonly conflicts: string[];
}

const recordName = '.tybatis-import.json';

/** Git may change the line breaks, which is no edit. */
function hashOf(content: string | Buffer): string {
  const text = Buffer.from(content).toString('latin1').replaceAll('\r\n', '\n');
  return createHash('sha256').update(text, 'latin1').digest('hex').slice(0, 16);
}

function readRecord(file: string): Map<string, unknown> {
  if (!existsSync(file)) return new Map();
  try {
    const entries = Object.entries(JSON.parse(readFileSync(file, 'utf8')) as object);
    return new Map(entries.filter(([path]) => !path.split(/[/\\]/).includes('..')));
  } catch (cause) {
    const reason = `${file} is not valid JSON, so edited files cannot be told from others. Restore it, or use another --out`;
    throw new TybatisError('INVALID_ARGUMENT', reason, { cause });
  }
}

function replace(file: string, content: string | Buffer): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(`${file}.tmp`, content);
  renameSync(`${file}.tmp`, file);
}

/** Writes the files, and removes those of the last import that are gone. A record of hashes tells which were edited. */
export function save(out: string, files: ReadonlyMap<string, string | Buffer>): Saved {
  if (statSync(out, { throwIfNoEntry: false })?.isDirectory() === false)
    throw new TybatisError('INVALID_ARGUMENT', `${out} is not a folder`);
  const record = readRecord(join(out, recordName));
  const saved: Saved = { written: [], edited: [], conflicts: [] };
  for (const path of [...new Set([...files.keys(), ...record.keys()])].sort(byText)) {
    const [file, content, last] = [join(out, path), files.get(path), record.get(path)];
    const found = existsSync(file) ? hashOf(readFileSync(file)) : undefined;
    const next = content === undefined ? undefined : hashOf(content);
    if (found !== undefined && found !== last && found !== next) {
      saved[next === last ? 'edited' : 'conflicts'].push(path);
    } else if (content === undefined) {
      rmSync(file, { force: true });
      record.delete(path);
    } else {
      if (found !== next) replace(file, content);
      if (found !== next) saved.written.push(path);
      record.set(path, next);
    }
  }
  const entries = [...record].sort(([a], [b]) => byText(a, b));
  replace(join(out, recordName), `${JSON.stringify(Object.fromEntries(entries), undefined, 2)}\n`);
  return saved;
}
