import { setTimeout as delay } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { portVariable } from '@tybatis/contracts/services';
import { readDatabaseConfig } from '../config/database-config.js';
import { readLogLevel } from '../config/service-config.js';
import { ConfigError, messageOf, Variables } from '../config/variables.js';
import { openDataSource } from '../data/data-sources.js';
import { batchedOutput } from '../http/batched-output.js';
import { createLogger } from '../http/logging.js';
import { buildService, type BuiltService } from './build-service.js';
import type { ServiceDefinition } from './service-definition.js';

const drainDeadlineMs = 20_000;

async function migrateOnly({ name, dataSources, folder }: ServiceDefinition): Promise<void> {
  const { databases, logLevel } = Variables.read(process.env, (variables) => ({
    databases: dataSources.map((dataSource) => readDatabaseConfig(variables, dataSource)),
    logLevel: readLogLevel(variables),
  }));
  const logger = createLogger(name, logLevel);
  for (const database of databases) {
    const dataSource = await openDataSource(database, { folder, migrates: true, logger });
    await dataSource.close();
  }
}

/** The handlers stay, so that a second signal (Ctrl-C reaches the launcher and this process alike) is harmless. */
function stopRequested(): Promise<unknown> {
  return new Promise((resolve) => {
    for (const event of ['SIGTERM', 'SIGINT', 'disconnect']) process.on(event, resolve);
  });
}

async function shutDown({ app, context, drain }: BuiltService): Promise<void> {
  context.log.info('shutting down');
  drain();
  await delay(context.config.shutdownDelayMs);
  setTimeout(() => {
    context.log.error('requests were still running at the shutdown deadline');
    process.exit(1);
  }, drainDeadlineMs).unref();
  await app.close();
}

/**
 * V8 can come to guess that a request's objects live long, and allocate them in the old generation, from where they
 * keep every row alive until a full collection. That cost a simple request a seventh of its CPU.
 */
function keepRequestsYoung(): void {
  setFlagsFromString('--no-allocation-site-pretenuring');
}

async function serve(definition: ServiceDefinition): Promise<void> {
  keepRequestsYoung();
  // Heard from the beginning, so that a signal never cuts a migration in half.
  const stopping = stopRequested();
  const service = await buildService(definition, process.env, batchedOutput());
  const { host, port } = service.context.config;
  const url = await service.app.listen({ host, port }).catch((cause: unknown) => {
    const variables = `HOST and ${portVariable(definition.name)}`;
    throw new ConfigError(`${variables} name an address that cannot be used: ${messageOf(cause)}`, { cause });
  });
  service.context.announce('info', { event: 'listening', url }, 'ready');
  await stopping;
  await shutDown(service);
}

/** The whole life of a service's process: with no argument it serves until a signal, with `migrate` it only migrates. */
export async function runService(definition: ServiceDefinition): Promise<never> {
  const command = process.argv.slice(2).join(' ');
  try {
    if (command === '') await serve(definition);
    else if (command === 'migrate') await migrateOnly(definition);
    else throw new ConfigError('The only argument it takes is "migrate". The environment sets up all else.');
  } catch (error) {
    const reason = error instanceof Error && !(error instanceof ConfigError) ? error.stack : messageOf(error);
    await new Promise((resolve) =>
      process.stderr.write(`The ${definition.name} service cannot run.\n${reason}\n`, resolve),
    );
    process.exit(1);
  }
  process.exit(0);
}
