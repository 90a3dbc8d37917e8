// What `prisma generate` does. That command would first download a migration engine, which the client never uses.
import { createRequire } from 'node:module';

// The generator's ES module build does not load.
const require = createRequire(import.meta.url);
const { PrismaClientTsGenerator } =
  require('@prisma/client-generator-ts') as typeof import('@prisma/client-generator-ts');
const internals = require('@prisma/internals') as typeof import('@prisma/internals');

const generator = await internals.getGenerator({
  schemaContext: await internals.loadSchemaContext({ schemaPath: { cliProvidedPath: 'schema.prisma' } }),
  registry: { 'prisma-client': { type: 'in-process', generator: new PrismaClientTsGenerator() } },
  skipDownload: true,
  cliCommand: 'generate',
});
await generator.generate();
generator.stop();
