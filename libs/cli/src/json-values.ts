import { resolve } from 'node:path';
import { jsonDecoder } from '@tybatis/mapper/tooling';
import { raw, TybatisError } from 'tybatis';
import { parseJson, readText } from './project/read-json.js';
import type { Terminal } from './terminal.js';

const deepestValue = 100;

/** `new Date` would move 31 April to 1 May, and give an invalid Date for other times that do not exist. */
function dateOf(text: string): Date | undefined {
  const day = /^(\d{4}-\d\d-\d\d)(?:T[\d:.]+(?:Z|[+-]\d\d:\d\d))?$/.exec(text)?.[1];
  const date = new Date(text);
  if (day === undefined || Number.isNaN(date.getTime())) return undefined;
  return new Date(day).toISOString().startsWith(day) ? date : undefined;
}

/** For what JSON cannot say. Each gives undefined for text that has no such meaning. */
const tags = new Map<string, (text: string) => unknown>([
  ['$date', dateOf],
  ['$bytes', (text) => (/^(?:[\da-f]{2})*$/i.test(text) ? Buffer.from(text, 'hex') : undefined)],
  ['$bigint', (text) => (/^-?\d+$/.test(text) ? BigInt(text) : undefined)],
  ['$raw', raw],
]);

function untagged(value: unknown, depth: number): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (depth > deepestValue)
    throw new TybatisError('LIMIT_EXCEEDED', `--params is nested more than ${deepestValue} levels deep`);
  if (Array.isArray(value)) return value.map((item) => untagged(item, depth + 1));
  const entries = Object.entries(value as Record<string, unknown>);
  const [tag = '', text] = entries[0] ?? [];
  const read = entries.length === 1 ? tags.get(tag) : undefined;
  if (!read) return Object.fromEntries(entries.map(([name, item]) => [name, untagged(item, depth + 1)]));
  const meaning = typeof text === 'string' ? read(text) : undefined;
  if (meaning !== undefined) return meaning;
  const forms = '"2024-05-01T12:00:00Z" for $date, hexadecimal for $bytes, digits for $bigint';
  throw new TybatisError('INVALID_ARGUMENT', `--params has a ${tag} that cannot be read; it takes text: ${forms}`);
}

/** `given` is JSON, or `@` and the path of a file that holds it. */
export async function readParams(given: string | undefined, { cwd }: Terminal): Promise<unknown> {
  if (given === undefined) return undefined;
  const text = given.startsWith('@') ? await readText(resolve(cwd, given.slice(1))) : given;
  parseJson(text, '--params');
  // This reading keeps the digits of an integer that a number would round.
  return untagged(jsonDecoder('--params')(text), 0);
}

/** Loads lazy properties, and cuts a graph off where it comes back to an object that holds it. */
export async function toJson(given: unknown, owners: readonly unknown[] = []): Promise<unknown> {
  const value = await given;
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Uint8Array) return { $bytes: Buffer.from(value).toString('hex') };
  if ('toJSON' in value) return value;
  if (owners.includes(value) || owners.length > deepestValue) return '[circular]';
  const entries: [unknown, unknown][] = [];
  const isList = Array.isArray(value) || value instanceof Set;
  const members = value instanceof Map || value instanceof Set ? value.entries() : Object.entries(value);
  for (const [name, item] of members as Iterable<[unknown, unknown]>)
    entries.push([name, await toJson(item, [...owners, value])]);
  return isList ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}
