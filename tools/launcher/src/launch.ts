import { mkdir } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { LocalServer } from '@tybatis/local-servers';
import { greeting } from './greeting.js';
import { startService, type ServiceProcess } from './service-process.js';
import { HOST, isGiven, placeServices, valueOf, type Service, type Variables } from './services.js';
import { randomSecret, serverStorage, sqliteStorage } from './storage.js';

const USERS_SECRET = /^(?:SIGNING_KEY|ADMIN_PASSWORD)(?:_FILE)?$/;

function withAddresses(variables: Variables, services: readonly Service[]): Variables {
  const addresses = services.flatMap(({ portVariable, port, urlVariable, url }): [string, string][] => [
    [portVariable, port],
    [urlVariable, valueOf(variables, urlVariable) ?? url],
  ]);
  return { ...variables, ...Object.fromEntries(addresses), HOST };
}

function variablesFor({ name }: Service, variables: Variables): Variables {
  return Object.fromEntries(
    Object.entries(variables).filter(([variable]) => name === 'users' || !USERS_SECRET.test(variable)),
  );
}

async function prepareDataDir(variables: Variables): Promise<string> {
  const dataDir = resolve(valueOf(variables, 'DATA_DIR') ?? '.data');
  await mkdir(dataDir, { recursive: true, mode: 0o700 }).catch((cause: unknown) => {
    throw new Error(`DATA_DIR cannot be used: ${(cause as Error).message}`, { cause });
  });
  return dataDir;
}

/** Runs the services until `signal` aborts or all have ended, and leaves nothing running however it ends. */
export async function launch(onServers: boolean, given: Variables, signal: AbortSignal): Promise<void> {
  const stopped = new Promise<void>((stop) => signal.addEventListener('abort', () => stop()));
  const services = await placeServices(given);
  const dataDir = await prepareDataDir(given);
  const servers: LocalServer[] = [];
  const processes: ServiceProcess[] = [];
  // Only users knows whether this is the first start, so it is always offered a password.
  const password = isGiven(given, 'ADMIN_PASSWORD') ? undefined : randomSecret();
  const showPassword = (): void => {
    if (password !== undefined) console.log(`\nCreated the user admin. Its password is shown only now: ${password}\n`);
  };

  try {
    const storage = onServers
      ? await serverStorage(dataDir, given, (server) => servers.push(server))
      : sqliteStorage(dataDir, given);
    signal.throwIfAborted();
    const variables = withAddresses(
      { ...given, ...storage, DATA_DIR: dataDir, ...(password && { ADMIN_PASSWORD: password }) },
      services,
    );
    processes.push(
      ...services.map((service) => startService(service.name, variablesFor(service, variables), showPassword)),
    );
    await Promise.race([stopped, Promise.all(processes.map(({ listening }) => listening))]);
    signal.throwIfAborted();
    console.log(greeting(services, dataDir));

    // As in a deployment, the others serve what they can while one is down.
    const ends = processes.map(({ ended }) => ended.then((how) => signal.aborted || console.error(how)));
    await Promise.race([stopped, Promise.all(ends)]);
    if (!signal.aborted) throw new Error('All the services have ended');
  } finally {
    await Promise.all(processes.map((service) => service.stop()));
    await Promise.all(servers.map((server) => server.stop()));
  }
}
