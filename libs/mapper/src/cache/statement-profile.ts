import { createHash } from 'node:crypto';
import type { TypeReference, ValueTyping } from '../model/mapper-definition.js';
import type { Statement } from '../model/statement.js';
import type { Environment } from '../model/environment.js';
import type { TypeRegistry } from '../model/values/type-registry.js';
import type { Class } from './copy/flat-graph.js';
import { ResultCodec } from './copy/result-codec.js';

export interface StatementProfile {
  /** Differs between two databases, and between two releases that map the same SQL differently. */
  readonly fingerprint: string;
  readonly codec: ResultCodec;
  /** The statement and those that it leads to, by id. */
  readonly statements: ReadonlyMap<string, Statement>;
}

/** The classes that a part of a result map can give, and the names of their fields. */
function classesOf(part: ValueTyping & { type?: TypeReference }, types: TypeRegistry): [unknown, string[]][] {
  const references = new Set([part.type, part.javaType]);
  const found: [unknown, string[]][] = [];
  const handled = part.typeHandler === undefined ? undefined : types.valueType(part);
  if (handled?.kind === 'handler') found.push([handled.handler.javaType, []]);
  for (const reference of references) {
    if (reference === undefined) continue;
    const type = types.resultType(reference);
    if (type.kind === 'handler') found.push([type.handler.javaType, []], [reference, []]);
    if (type.kind !== 'object') continue;
    found.push([type.resultClass, [...type.fields.keys()]]);
    for (const field of type.fields.values()) references.add(field.type);
  }
  return found;
}

export function profileOf(
  statement: Statement,
  { settings, types }: Environment,
  entryScope: string,
): StatementProfile {
  const classes = new Set<Class>();
  const hash = createHash('sha256').update(entryScope);
  // Result maps and nested statements form cycles, so each object is written once and referred to by its number.
  const parts = new Map<object, number>([
    [{ ...settings, slowStatementMs: undefined, defaultStatementTimeout: undefined }, 0],
    [statement, 1],
  ]);
  const describe = (value: unknown): unknown => {
    if (typeof value === 'function') return value.name;
    if (typeof value !== 'object' || value === null) return value;
    if (!parts.has(value)) parts.set(value, parts.size);
    return [parts.get(value)];
  };
  for (const part of parts.keys()) {
    const members: [unknown, unknown][] = part instanceof Map ? [...part] : Object.entries(part);
    const telling = members.filter(([name]) => name !== 'location' && name !== 'timeoutMs');
    hash.update(JSON.stringify(telling.map(([name, value]) => [name, describe(value)])));
    for (const [type, fields] of classesOf(part, types)) {
      if (typeof type === 'function') classes.add(type);
      hash.update(JSON.stringify([describe(type), fields]));
    }
  }
  const reached = [...parts.keys()].filter((part): part is Statement => 'resultMaps' in part);
  const statements = new Map(reached.map((part) => [part.id, part]));
  return { fingerprint: hash.digest('base64url').slice(0, 16), codec: new ResultCodec(classes), statements };
}
