import { isUtf8 } from 'node:buffer';
import type { FastifyInstance, FastifyRequest, FastifySchemaValidationError, RouteOptions } from 'fastify';
import { invalid, type Problem } from './problem.js';
import { prependHook } from './route-hooks.js';

interface FieldSchema {
  readonly type?: string;
  readonly items?: FieldSchema;
  readonly properties?: Readonly<Record<string, FieldSchema>>;
}

/** Ajv neither coerces nor drops anything: a value of the wrong type, or an unknown field, is the client's mistake. */
export const strictAjv = { coerceTypes: false, removeAdditional: false, useDefaults: false, allowUnionTypes: true };

/** A union's branches each report an error. The deepest comes from the branch that the client meant. */
export function describeInvalid(errors: FastifySchemaValidationError[], part: string): Problem {
  const depth = (error: FastifySchemaValidationError): number =>
    error.instancePath.length + Number(error.keyword !== 'type');
  const { instancePath, params, message } = errors.reduce((best, error) => (depth(error) > depth(best) ? error : best));
  const field = part + instancePath;
  const { additionalProperty, missingProperty, allowedValues } = params;
  if (typeof additionalProperty === 'string')
    return invalid(`${field}/${additionalProperty.slice(0, 100)}`, 'is not known');
  if (typeof missingProperty === 'string') return invalid(`${field}/${missingProperty}`, 'is required');
  if (Array.isArray(allowedValues)) return invalid(field, `must be one of ${allowedValues.join(', ')}`);
  return invalid(field, message ?? 'is not valid');
}

function fromText(value: unknown, schema: FieldSchema): unknown {
  const { type, items } = schema;
  if (items) {
    const parts = [value].flat().flatMap((text) => (text === '' ? [] : String(text).split(',')));
    return parts.map((part) => fromText(part, items));
  }
  if (value === '') return undefined;
  return type === 'integer' && typeof value === 'string' && /^-?\d+$/.test(value) ? Number(value) : value;
}

/** A URL holds only text. This reads its whole numbers and comma-separated lists, and drops empty filters. */
function urlReader(schema: unknown): (values: unknown) => void {
  const fields = Object.entries((schema as FieldSchema | undefined)?.properties ?? {});
  return (values) => {
    const record = values as Record<string, unknown>;
    for (const [name, field] of fields) {
      if (record[name] !== undefined) record[name] = fromText(record[name], field);
    }
  };
}

/** SQLite ends a text at NUL, and UTF-8 cannot hold half a surrogate pair: neither would be stored as sent. */
const unstorable = /[\0\p{Surrogate}]/u;

function findUnstorableText(value: unknown): string | undefined {
  if (typeof value === 'string') return unstorable.test(value) ? '' : undefined;
  if (typeof value !== 'object' || value === null) return undefined;
  for (const [key, item] of Object.entries(value)) {
    const path = findUnstorableText(item);
    if (path !== undefined) return `/${key.slice(0, 100)}${path}`;
  }
  return undefined;
}

function requireStorable(part: 'body' | 'querystring', value: unknown): void {
  const path = findUnstorableText(value);
  if (path !== undefined) throw invalid(part + path, 'must not hold NUL or half a surrogate pair');
}

/** Adds to a route the checks that its schema implies but JSON Schema cannot express. */
export function addInputChecks(route: RouteOptions): void {
  const { params, querystring, body } = route.schema ?? {};
  if (params ?? querystring) {
    const readParams = urlReader(params);
    const readQuery = urlReader(querystring);
    prependHook(route, 'preValidation', (request, _reply, done) => {
      readParams(request.params);
      if (querystring && request.url.includes('?')) {
        requireStorable('querystring', request.query);
        readQuery(request.query);
      }
      done();
    });
  }
  if (body) {
    // After validation, which has bounded the depth of the values.
    prependHook(route, 'preHandler', (request, _reply, done) => {
      requireStorable('body', request.body);
      done();
    });
  }
}

/** Takes only JSON, and only in valid UTF-8. An empty body is no body, whatever type the client gave it. */
export function acceptJsonOnly(app: FastifyInstance): void {
  const parseJson = app.getDefaultJsonParser('error', 'error');
  app.removeAllContentTypeParsers();
  app.addContentTypeParser<Buffer>(
    ['application/json', 'application/merge-patch+json'],
    { parseAs: 'buffer' },
    (request: FastifyRequest, bytes, done) => {
      if (bytes.length === 0) done(null, undefined);
      else if (isUtf8(bytes)) void parseJson(request, bytes.toString(), done);
      else done(invalid('body', 'must be UTF-8'));
    },
  );
}
