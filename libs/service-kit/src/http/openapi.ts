import { existsSync } from 'node:fs';
import { join } from 'node:path';
import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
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

/** Serves Swagger UI at /docs and the OpenAPI document at /docs/json. Register it before the routes. */
export async function serveOpenApi(
  app: FastifyInstance,
  { name, description, folder }: { readonly name: string; readonly description: string; readonly folder: string },
): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: `tybatis ${name} service`, description, version: '1' },
      components: { securitySchemes: { bearer: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' } } },
    },
    transformObject: (made) => ('openapiObject' in made ? withNamedSchemas(made.openapiObject) : made.swaggerObject),
    transform: ({ schema, url, route }) => {
      const access = route.config?.access;
      return { url, schema: access === undefined ? { hide: true } : withAccessAndProblems(schema, access) };
    },
  });
  const bundledFiles = join(folder, 'static');
  await app.register(swaggerUi, {
    routePrefix: '/docs',
    baseDir: existsSync(bundledFiles) ? bundledFiles : undefined,
    // The default logo is read from the package's folder, which a bundle lacks. The plain layout shows none.
    logo: null as never,
    uiConfig: { layout: 'BaseLayout' },
    theme: { title: `tybatis ${name} service` },
  });
}
