import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

export interface TcpProxy {
  /** The target's URL with the proxy's address. */
  readonly url: string;
  readonly port: number;
  /** Holds all bytes, both ways, on open and new connections. `restore` delivers them late. */
  hang(): void;
  /** Breaks the open connections, and every new one until `restore`. */
  cut(): void;
  /** Forwards as usual again. */
  restore(): void;
  /**
   * Lets the next request that matches reach the server and drops the reply. That connection is then cut,
   * or with `'hang'` stays open and silent. Resolves once the server has replied.
   */
  swallowReply(request: string | RegExp, afterwards?: 'cut' | 'hang'): Promise<void>;
  close(): Promise<void>;
}

interface Trap {
  readonly request: string | RegExp;
  readonly afterwards: 'cut' | 'hang';
  readonly sprung: () => void;
}

/** A loopback proxy to the server at `targetUrl`, with which a test makes the network fail. */
export async function tcpProxy(targetUrl: string): Promise<TcpProxy> {
  const target = new URL(targetUrl);
  const sockets = new Set<Socket>();
  const traps: Trap[] = [];
  let state: 'open' | 'hung' | 'cut' = 'open';

  function takeTrap(chunk: Buffer): Trap | undefined {
    const index = traps.findIndex(({ request }) =>
      typeof request === 'string' ? chunk.includes(request) : request.test(chunk.toString('latin1')),
    );
    return index === -1 ? undefined : traps.splice(index, 1)[0];
  }

  function track(socket: Socket, peer: Socket): void {
    sockets.add(socket);
    if (state === 'hung') socket.pause();
    socket.on('error', () => peer.destroy());
    socket.on('close', () => {
      sockets.delete(socket);
      peer.end();
    });
  }

  const server = createServer({ noDelay: true }, (client) => {
    if (state === 'cut') return void client.destroy();
    const upstream = connect({ host: target.hostname, port: Number(target.port), noDelay: true });
    let trap: Trap | undefined;
    client.on('data', (chunk) => {
      trap ??= takeTrap(chunk);
      if (upstream.writable) upstream.write(chunk);
    });
    upstream.on('data', (chunk) => {
      if (trap === undefined) return void client.write(chunk);
      if (trap.afterwards === 'cut') client.destroy();
      trap.sprung();
    });
    track(client, upstream);
    track(upstream, client);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const { port } = server.address() as AddressInfo;
  const url = new URL(targetUrl);
  url.host = `127.0.0.1:${port}`;

  function enter(next: typeof state, apply: (socket: Socket) => void): void {
    state = next;
    sockets.forEach(apply);
  }
  const cut = (): void => enter('cut', (socket) => socket.destroy());

  return {
    url: url.href,
    port,
    hang: () => enter('hung', (socket) => socket.pause()),
    cut,
    restore: () => enter('open', (socket) => socket.resume()),
    swallowReply: (request, afterwards = 'cut') => new Promise((sprung) => traps.push({ request, afterwards, sprung })),
    async close(): Promise<void> {
      cut();
      await new Promise((closed) => server.close(closed));
    },
  };
}
