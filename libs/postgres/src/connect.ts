import type { ConnectionOptions } from 'node:tls';
import pg from 'pg';
import type { Server } from './options.js';
import type { Protocol } from './protocol.js';

/** A connection that has signed in. */
export interface SignedIn {
  readonly protocol: Protocol;
  readonly processId: number;
  /** Asks the server to stop what the connection runs. True once the server has passed that on. Never fails. */
  requestCancel(): Promise<boolean>;
}

function sendCancel(
  { host, port, cancelTimeoutMs }: Server,
  ssl: ConnectionOptions | false,
  ...key: [number, number]
): Promise<boolean> {
  const side = new pg.Connection({ ssl }) as unknown as Protocol;
  return new Promise((resolve) => {
    let isSent = false;
    const end = (isPassedOn: boolean): void => {
      clearTimeout(deadline);
      side.stream.destroy();
      resolve(isPassedOn);
    };
    const deadline = setTimeout(end, cancelTimeoutMs, false);
    const send = (): void => {
      side.cancel(...key);
      isSent = true;
    };
    side.on('connect', () => (ssl ? side.requestSsl() : send())).on('sslconnect', send);
    // The server answers only by closing.
    side
      .on('end', () => end(isSent))
      .on('error', ({ code }: NodeJS.ErrnoException) => end(isSent && code === 'ECONNRESET'));
    if (host.startsWith('/')) side.connect(`${host}/.s.PGSQL.${port}`);
    else side.connect(port, host);
  });
}

async function signInWith(server: Server, ssl: ConnectionOptions | false): Promise<SignedIn> {
  const { host, port, user, database, channelBinding } = server;
  let isBound = false;
  const refuseIfUnbound = (): void => {
    if (channelBinding === 'require' && !isBound)
      throw new Error('channelBinding is required, and the server offers none');
  };
  const client = new pg.Client({
    ...{ host, port, user, database },
    // As a function it is not looked for in the environment or in a file.
    password(): string {
      refuseIfUnbound();
      return server.password;
    },
    ssl: ssl && { ...ssl },
    enableChannelBinding: ssl !== false && channelBinding !== 'disable',
    application_name: server.applicationName,
    options: server.startupOptions,
    connectionTimeoutMillis: server.connectTimeoutMs,
    keepAlive: true,
    keepAliveInitialDelayMillis: 30_000,
  });
  const protocol = client.connection as unknown as Protocol;
  protocol.prependListener('authenticationSASL', ({ mechanisms }: { mechanisms: string[] }) => {
    isBound = ssl !== false && mechanisms.includes('SCRAM-SHA-256-PLUS');
  });
  // A server that skips this step has not shown that it knows the password.
  let hasProved = false;
  protocol.on('authenticationSASLFinal', () => (hasProved = true));
  // The wire listens to the connection itself.
  client.on('error', () => undefined);
  try {
    await client.connect();
    isBound &&= hasProved;
    refuseIfUnbound();
  } catch (error) {
    protocol.stream.destroy();
    throw error;
  }
  const { processID, secretKey } = client as unknown as { processID: number; secretKey: number };
  return { protocol, processId: processID, requestCancel: () => sendCancel(server, ssl, processID, secretKey) };
}

/** Leaves TLS and the ways of signing in to pg's `Client`, which has no part after that. */
export async function signIn(server: Server): Promise<SignedIn> {
  const { tls, host } = server;
  if (!tls || host.startsWith('/')) return signInWith(server, false);
  try {
    return await signInWith(server, tls.options);
  } catch (error) {
    if (!tls.isOptional || !(error as Error).message.includes('does not support SSL')) throw error;
    return signInWith(server, false);
  }
}
