import { isDeepStrictEqual } from 'node:util';

interface Document {
  readonly paths?: unknown;
  readonly components?: object;
}

/** These hold values, in which `title` can be a field like any other. */
const valueKeywords: ReadonlySet<string> = new Set(['example', 'examples', 'default', 'enum', 'const']);

/**
 * Moves each schema that has a `title` into the document's components, so that a generated client has one type of that
 * name. The routes keep their schemas whole, which is what Fastify serialises fastest.
 */
export function withNamedSchemas<Whole extends Document>(document: Whole): Whole {
  const named = new Map<string, object>();

  function referTo(title: string, { type, ...rest }: Record<string, unknown>): object {
    // Where the schema is a whole body, its example has already moved to the operation.
    delete rest.examples;
    const types = [type].flat();
    const isNullable = types.length === 2 && types[1] === 'null';
    const schema = type === undefined ? rest : { type: isNullable ? types[0] : type, ...rest };
    if (!isDeepStrictEqual(named.get(title) ?? schema, schema)) throw new Error(`Two schemas have the title ${title}`);
    named.set(title, schema);
    const reference = { $ref: `#/components/schemas/${title}` };
    return isNullable ? { anyOf: [reference, { type: 'null' }] } : reference;
  }

  function visit(node: unknown, parentKey?: string): unknown {
    if (Array.isArray(node)) return node.map((item) => visit(item));
    if (typeof node !== 'object' || node === null) return node;
    const hasKeywords = parentKey !== 'properties' && parentKey !== 'responses';
    const visited = Object.fromEntries(
      Object.entries(node).map(([key, value]: [string, unknown]) => [
        key,
        hasKeywords && valueKeywords.has(key) ? value : visit(value, hasKeywords ? key : undefined),
      ]),
    );
    return typeof visited.title === 'string' ? referTo(visited.title, visited) : visited;
  }

  const paths = visit(document.paths);
  const schemas = Object.fromEntries([...named].sort(([a], [b]) => (a < b ? -1 : 1)));
  return { ...document, components: { ...document.components, schemas }, paths };
}
