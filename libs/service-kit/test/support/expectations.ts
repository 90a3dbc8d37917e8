import { join } from 'node:path';
import { expect } from 'vitest';

export const idsOf = ({ body }) => body.items.map(({ id }) => id);

export const statusesOf = (responses) => responses.map(({ status }) => status).sort();

export function expectProblem({ status, headers, body }, expected, detail = /./) {
  expect({ status, body }).toMatchObject({
    status: expected,
    body: { status: expected, title: expect.any(String), detail: expect.stringMatching(detail) },
  });
  expect(headers['content-type']).toMatch(/^application\/problem\+json/);
  expect(headers['x-request-id']).toBe(body.requestId);
  expect('retry-after' in headers).toBe(expected === 429 || expected === 503);
}

/** Sends `valid` with each of the faulty values in turn, and expects a 400 that names the field. */
export async function expectInvalid(call, route, valid, faults) {
  for (const [field, values] of Object.entries<unknown[]>(faults)) {
    for (const value of values) {
      const { status, body } = await call(route, { ...valid, [field]: value });
      const named = body.errors?.[0].field.split('/')[1];
      expect({ status, named }, `${route} with ${field} ${JSON.stringify(value)}`).toEqual({
        status: 400,
        named: field,
      });
    }
  }
}

/** After a deliberate change of the API, `npx vitest run apps --update` rewrites the file. */
export async function expectDocumentedApi({ anonymous, definition }) {
  const { body } = await anonymous('GET /docs/json');
  const operations = Object.values(body.paths).flatMap<any>(Object.values);
  const ids = operations.map(({ operationId }) => operationId).filter(Boolean);
  expect(new Set(ids).size, 'each operation has an operationId of its own').toBe(operations.length);
  for (const { operationId, requestBody } of operations.filter(({ requestBody }) => requestBody)) {
    expect(requestBody.content['application/json'], `the body of ${operationId} has a title and an example`).toEqual({
      schema: { $ref: expect.any(String) },
      example: expect.anything(),
    });
  }
  await expect(`${JSON.stringify(body, null, 2)}\n`).toMatchFileSnapshot(join(definition.folder, 'openapi.json'));
}
