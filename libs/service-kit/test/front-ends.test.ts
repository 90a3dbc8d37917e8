import { choiceOf, IdParams, nameOfLength, nullable, paging, strictObject } from '@tybatis/contracts';
import { Type } from 'typebox';
import { describe, expect, it } from 'vitest';
import { withNamedSchemas } from '../src/http/named-schemas.js';
import { sampleService } from './sample/service.js';
import { expectProblem, useService } from './support/index.js';

const Line = strictObject({
  name: nameOfLength(5),
  day: Type.Optional(nullable(Type.String({ format: 'date' }))),
  code: Type.Optional(Type.String({ pattern: '^[A-Z]{3}$' })),
  size: Type.Optional(choiceOf(['S', 'M', 'L'])),
});
const Lines = Type.Array(Line, { minItems: 1, maxItems: 500 });
const schema = {
  params: IdParams,
  querystring: strictObject(paging),
  body: Type.Union([Lines, strictObject({ lines: Lines })]),
};

async function assemble(context, config) {
  const parts = await sampleService.assemble(context, config);
  function addRoutes(app) {
    parts.addRoutes(app);
    app.post('/lines/:id', { config: { access: 'signed-in' }, schema }, () => ({}));
  }
  return { ...parts, addRoutes };
}

const service = useService({ ...sampleService, assemble }, 'sqlite');

describe('wrong input', () => {
  const detailOf = async (body, path = '/lines/1') => (await service.admin(`POST ${path}`, body)).body.detail;

  it('gets a sentence for every wrong field of every part', async () => {
    const lines = [
      { name: 'pen' },
      { day: '31/01', code: 'x', size: 'XL', colour: 1 },
      { name: ' ' },
      { name: 'a\ud800' },
    ];
    const response = await service.admin('POST /lines/0?pageSize=1.5', { lines });
    expectProblem(response, 400);
    expect(response.body.detail.split(/(?<=\.) /)).toEqual([
      'The path parameter id must be a whole number from 1 to 9007199254740991.',
      'The query parameter pageSize must be a whole number from 1 to 200.',
      'The field lines/1/name is required, and must be one line of 1 to 5 characters that is not blank.',
      'The field lines/1/day must be a date such as 2024-01-31, or null.',
      'The field lines/1/code must be text of the form that the API page gives.',
      'The field lines/1/size must be one of S, M or L.',
      'The field lines/1/colour is not known; use name, day, code or size.',
      'The field lines/2/name must be one line of 1 to 5 characters that is not blank.',
      'The field lines/3/name must not hold NUL or half a surrogate pair.',
    ]);
    expect(response.body.errors[5]).toEqual({ field: 'body/lines/1/size', message: 'must be one of S, M or L' });
  });

  it('is judged by the branch of a union that it resembles', async () => {
    expect(await detailOf([7])).toBe('The field 0 must be an object with name.');
    expect(await detailOf({ lines: [] })).toBe('The field lines must be a list of 1 to 500 entries.');
    expect(await detailOf(undefined)).toBe('The body must be a list of 1 to 500 entries, or an object with lines.');
  });

  it('gets a bounded answer', async () => {
    expect(await detailOf(Array(100_000).fill(0))).toMatch(/^The body must be a list of 1 to 500 entries.{0,30}$/);
    const { body } = await service.admin('POST /lines/1', Array(500).fill({ a: 1, b: 2 }));
    expect([body.errors.length, body.detail.endsWith('More fields are wrong.')]).toEqual([1000, true]);
  });
});

it('ignores a slash at the end of a path', async () => {
  expect((await service.admin('GET /notes/1/')).status).toBe(200);
  expect((await service.admin('GET /notes/')).body).toMatchObject({ status: 404, code: 'NO_ROUTE' });
});

describe('a page on another origin', () => {
  const origin = 'https://shop.example.com';
  const allowed = ({ headers }) => headers['access-control-allow-origin'];
  const preflight = (instance, from) =>
    instance.anonymous('OPTIONS /notes/1', undefined, {
      headers: {
        origin: from,
        'access-control-request-method': 'PATCH',
        'access-control-request-headers': 'authorization',
      },
    });

  it('is not let in by default', async () => {
    expect(allowed(await preflight(service, origin))).toBeUndefined();
    expect(allowed(await service.admin('GET /notes/1', undefined, { headers: { origin } }))).toBeUndefined();
  });

  it('is let in when CORS_ORIGINS names it, and can read a refusal', async () => {
    const instance = await service.another({ CORS_ORIGINS: 'http://localhost:5173, https://Shop.example.com:443/' });
    expect((await preflight(instance, origin)).headers).toMatchObject({
      'access-control-allow-origin': origin,
      'access-control-allow-methods': expect.stringContaining('PATCH'),
      'access-control-allow-headers': 'authorization',
    });
    expect(await instance.anonymous('GET /notes/1', undefined, { headers: { origin } })).toMatchObject({
      status: 401,
      headers: {
        'access-control-allow-origin': origin,
        'access-control-expose-headers': expect.stringMatching(/x-request-id/),
      },
    });
    for (const other of [`${origin}.example.org`, 'http://shop.example.com', 'null']) {
      expect(allowed(await preflight(instance, other))).toBeUndefined();
    }
  });

  it.each(['*', 'https://*.example.com', 'shop.example.com', `${origin}/app`])(
    'cannot be named as %s',
    async (text) => {
      await expect(service.another({ CORS_ORIGINS: text })).rejects.toThrow(/^CORS_ORIGINS must list origins/);
    },
  );
});

it("links to the other services at PUBLIC_URLS, or else on the reader's host", async () => {
  const variables = { PUBLIC_URLS: 'users=https://example.com/users/', ROLES_URL: 'http://roles.internal:8003' };
  const { anonymous } = await service.another(variables);
  const page = async (host) => (await anonymous('GET /', undefined, { headers: { host } })).body;
  expect(await page('shop.test:3002')).toMatch(/href="https:\/\/example.com\/users\/".*href="\/\/shop.test:8003\/"/s);
  expect(await page('"><script>')).not.toContain('<script>');
});

it('names a schema once, keeps a field called title, and refuses two shapes under one name', () => {
  const Book = { type: 'object', title: 'Book', properties: { title: { type: 'string' } } };
  const reference = { $ref: '#/components/schemas/Book' };
  const example = { title: 'Emma' };
  expect(withNamedSchemas({ paths: [{ schema: Book, example }, nullable(Book)] })).toEqual({
    paths: [{ schema: reference, example }, { anyOf: [reference, { type: 'null' }] }],
    components: { schemas: { Book } },
  });
  expect(() => withNamedSchemas({ paths: [Book, { ...Book, properties: {} }] })).toThrow(
    'Two schemas have the title Book',
  );
});
