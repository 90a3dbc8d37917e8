import { parseXml } from '@rgrove/parse-xml';
import { TybatisError, type SourceLocation } from '../../base/tybatis-error.js';
import { locationAt } from './location-at.js';

const mostEntityCharacters = 1_000_000;
const mostEntityUses = 10_000;
const deepestEntity = 16;

/** The value of each entity that the DOCTYPE declares; undefined for one that names a file or URL. */
function declaredEntities(xml: string): Map<string, string | undefined> {
  const entities = new Map<string, string | undefined>();
  const declarations = /<!--[^]*?(?:-->|$)|<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)'|SYSTEM|PUBLIC)|<(\w)/g;
  for (const [, name, doubleQuoted, singleQuoted, rootStart] of xml.matchAll(declarations)) {
    if (rootStart !== undefined) break;
    if (name !== undefined && !entities.has(name)) entities.set(name, doubleQuoted ?? singleQuoted);
  }
  return entities;
}

/** Resolves `&name;` from the file's own DOCTYPE. It never reads anything else. */
export function entityResolver(xml: string, start: SourceLocation): (reference: string) => string | undefined {
  let entities: Map<string, string | undefined> | undefined;
  let [characters, uses, depth] = [0, 0, 0];

  function refuse(reference: string, problem: string): never {
    const location = locationAt(xml, xml.lastIndexOf(reference), start);
    throw new TybatisError('INVALID_MAPPER', `the entity ${reference} ${problem}`, { location });
  }

  return function resolve(reference: string): string | undefined {
    const name = reference.slice(1, -1);
    entities ??= declaredEntities(xml);
    if (!entities.has(name)) return undefined;
    const value = entities.get(name);
    if (value === undefined) refuse(reference, 'names another file, which is never read; use <sql> and <include>');
    if (value.includes('<')) refuse(reference, 'holds markup, which is not supported; use <sql> and <include>');
    characters += value.length;
    uses += 1;
    if (characters > mostEntityCharacters || uses > mostEntityUses || depth >= deepestEntity) {
      const limits = `${mostEntityCharacters} characters, ${mostEntityUses} uses or ${deepestEntity} levels`;
      refuse(reference, `takes the file's entities past the limit of ${limits}`);
    }
    depth += 1;
    const text = parseXml(`<e>${value}</e>`, { resolveUndefinedEntity: resolve }).text;
    depth -= 1;
    return text;
  };
}
