import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';

/** How long a quiet connection is left open once the stop has begun, since a request may be on its way through it. */
const graceMs = 500;
const sweepMs = 50;

/** Node has no public name for the answer that a connection is waiting for. */
type HttpSocket = Socket & { readonly _httpMessage?: ServerResponse | null };

function closeAfter(response: ServerResponse | null | undefined): void {
  if (response && !response.headersSent) response.setHeader('connection', 'close');
}

/** A server's open connections, which it ends without losing a request when it stops. */
export class Connections {
  readonly #app: FastifyInstance;
  readonly #openedAt = new Map<HttpSocket, number>();
  #sentAwayAt: number | undefined;

  constructor(app: FastifyInstance) {
    this.#app = app;
    app.server.on('connection', (socket: Socket) => this.#admit(socket));
    let sweeper: NodeJS.Timeout | undefined;
    app.addHook('preClose', async () => {
      const graceEnd = this.sendAway() + graceMs;
      while (this.#openedAt.size > 0 && performance.now() < graceEnd) await delay(sweepMs);
      sweeper = setInterval(() => this.#closeQuiet(), sweepMs);
    });
    app.addHook('onClose', () => clearInterval(sweeper));
  }

  /**
   * From now on each answer ends its connection. A balancer that drops an instance leaves its kept connections alone,
   * and closing one from this side would race with the client's next request. Gives the time of the first call.
   */
  sendAway(): number {
    if (this.#sentAwayAt !== undefined) return this.#sentAwayAt;
    this.#app.server.prependListener('request', (_: IncomingMessage, response: ServerResponse) => closeAfter(response));
    for (const socket of this.#openedAt.keys()) closeAfter(socket._httpMessage);
    return (this.#sentAwayAt = performance.now());
  }

  #admit(socket: Socket): void {
    // Node remembers the address once asked, and cannot learn it after the client has hung up.
    if (socket.remoteAddress === undefined) {
      socket.destroy();
      return;
    }
    this.#openedAt.set(socket, performance.now());
    socket.on('close', () => this.#openedAt.delete(socket));
  }

  /** Node closes only what is idle when closing begins, and takes a connection that never spoke for a busy one. */
  #closeQuiet(): void {
    this.#app.server.closeIdleConnections();
    for (const [socket, openedAt] of this.#openedAt) {
      if (socket.bytesRead === 0 && performance.now() > openedAt + graceMs) socket.destroy();
    }
  }
}
