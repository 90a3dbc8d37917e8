import swagger from '@fastify/swagger';
import type { FastifyInstance, FastifySchema } from 'fastify';
import { Type } from 'typebox';
import { describeAccess, type Access } from '../auth/access.js';
import { withNamedSchemas } from './named-schemas.js';
import { problemType } from './problem.js';

const ProblemDetails = Type.Object(
  {
    type: Type.String(),
    title: Type.String(),
    status: Type.Integer(),
    detail: Type.String(),
    code: Type.Optional(Type.String({ description: 'In a 404: NOT_FOUND for a resource, NO_ROUTE for a route' })),
    errors: Type.Optional(Type.Array(Type.Object({ field: Type.String(), message: Type.String() }))),
    requestId: Type.Optional(Type.String()),
  },
  { title: 'Problem' },
);

const problemResponse = {
  description: 'Problem details (RFC 9457). 429 and 503 come with Retry-After.',
  content: { [problemType]: { schema: ProblemDetails } },
};

function withAccessAndProblems(schema: FastifySchema, access: Access): FastifySchema {
  return {
    ...schema,
    description: [describeAccess(access), schema.description].filter(Boolean).join(' '),
    security: access === 'open' ? [] : [{ bearer: [] }],
    response: { ...(schema.response as object), default: problemResponse },
  };
}

/** Makes the OpenAPI document of the routes that are added after it. */
export async function describeApi(
  app: FastifyInstance,
  { name, description }: { readonly name: string; readonly description: string },
): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: `tybatis ${name} service`, description, version: '1' },
      components: {
        securitySchemes: {
          bearer: {
            type: 'http',
            scheme: 'bearer',
            bearerFormat: 'JWT',
            description: 'The `accessToken` that `POST /sessions` of the users service gives.',
          },
        },
      },
    },
    transformObject: (made) => ('openapiObject' in made ? withNamedSchemas(made.openapiObject) : made.swaggerObject),
    transform: ({ schema, url, route }) => {
      const access = route.config?.access;
      return { url, schema: access === undefined ? { hide: true } : withAccessAndProblems(schema, access) };
    },
  });
}
