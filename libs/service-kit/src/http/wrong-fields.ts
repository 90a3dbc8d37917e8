import type { FastifyRequest } from 'fastify';
import { invalidFields, type InvalidField, type Problem } from './problem.js';
import { inWords, whatItTakes, type FieldSchema } from './what-it-takes.js';

const longestName = 100;

/** SQLite ends a text at NUL, and UTF-8 cannot hold half a surrogate pair: neither would be stored as sent. */
const unstorable = /[\0\p{Surrogate}]/u;

/** Whether a valid value holds only text that can be stored. */
export function isStorable(value: unknown): boolean {
  if (typeof value === 'string') return !unstorable.test(value);
  return typeof value !== 'object' || value === null || Object.values(value).every(isStorable);
}

function hasShapeOf({ type }: FieldSchema, value: unknown): boolean {
  return (
    typeof value === 'object' && value !== null && [type].flat().includes(Array.isArray(value) ? 'array' : 'object')
  );
}

type Validate = (schema: FieldSchema, value: unknown) => boolean;

/** Follows the schema, so a value's depth and a list's length cost no more than the schema allows. */
function* wrongFields(field: string, schema: FieldSchema, value: unknown, fits: Validate): Generator<InvalidField> {
  if (fits(schema, value) && isStorable(value)) return;
  // Of a union, the branch that the client meant.
  const meant = [schema, ...(schema.anyOf ?? [])].find((branch) => hasShapeOf(branch, value));
  let isExplained = false;
  for (const wrong of meant ? wrongParts(field, meant, value as object, fits) : []) {
    isExplained = true;
    yield wrong;
  }
  if (isExplained) return;
  const message = fits(schema, value) ? 'must not hold NUL or half a surrogate pair' : `must be ${whatItTakes(schema)}`;
  yield { field, message };
}

function* wrongParts(field: string, schema: FieldSchema, value: object, fits: Validate): Generator<InvalidField> {
  const { items, maxItems = Infinity, properties = {}, required = [] } = schema;
  if (Array.isArray(value)) {
    if (items === undefined || value.length > maxItems) return;
    for (const [index, item] of value.entries()) yield* wrongFields(`${field}/${index}`, items, item, fits);
    return;
  }
  for (const [name, property] of Object.entries(properties)) {
    const given: unknown = Object.hasOwn(value, name) ? value[name as keyof object] : undefined;
    if (given !== undefined) yield* wrongFields(`${field}/${name}`, property, given, fits);
    else if (required.includes(name)) {
      yield { field: `${field}/${name}`, message: `is required, and must be ${whatItTakes(property)}` };
    }
  }
  if (schema.additionalProperties !== false) return;
  const known = Object.keys(properties);
  const message = known.length > 0 ? `is not known; use ${inWords(known, 'or')}` : 'is not known';
  for (const name of Object.keys(value)) {
    if (!known.includes(name)) yield { field: `${field}/${name.slice(0, longestName)}`, message };
  }
}

function* wrongFieldsOf(request: FastifyRequest): Generator<InvalidField> {
  const fits: Validate = (schema, value) => request.compileValidationSchema(schema)(value);
  const parts = { params: request.params, querystring: request.query, headers: request.headers, body: request.body };
  for (const [part, value] of Object.entries(parts)) {
    const schema = request.routeOptions.schema?.[part as keyof typeof parts];
    if (schema) yield* wrongFields(part, schema, value, fits);
  }
}

/**
 * Says all that is wrong with a request. Fastify stops at the first fault, and asking Ajv for all of them would let one
 * body make a million, so the request is checked again, field by field.
 */
export function describeInvalid(request: FastifyRequest): Problem {
  return invalidFields(wrongFieldsOf(request));
}
