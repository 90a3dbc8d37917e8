import { isUtf8 } from 'node:buffer';
import type { FastifyInstance, FastifyRequest, RouteOptions } from 'fastify';
import { invalid } from './problem.js';
import { prependHook } from './route-hooks.js';
import type { FieldSchema } from './what-it-takes.js';
import { describeInvalid, isStorable } from './wrong-fields.js';

/** Ajv neither coerces nor drops anything: a value of the wrong type, or an unknown field, is the client's mistake. */
export const strictAjv = { coerceTypes: false, removeAdditional: false, useDefaults: false, allowUnionTypes: true };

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

function requireStorable(request: FastifyRequest, value: unknown): void {
  if (!isStorable(value)) throw describeInvalid(request);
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
        readQuery(request.query);
        requireStorable(request, request.query);
      }
      done();
    });
  }
  if (body) {
    // After validation, which has bounded the depth of the values.
    prependHook(route, 'preHandler', (request, _reply, done) => {
      requireStorable(request, request.body);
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
