import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { buffer } from 'node:stream/consumers';

/**
 * A round-robin proxy at `url`. It passes over an instance that refuses the connection, and repeats no request that
 * may have arrived, so the client sees each failure.
 */
export async function startBalancer(url, instances) {
  let turn = 0;
  let trap;

  async function forward({ method, url: path, headers }, body, first) {
    for (const instance of [...instances.slice(first), ...instances.slice(0, first)]) {
      try {
        const [answer] = await once(request(instance.url + path, { method, headers }).end(body), 'response');
        return { instance, answer };
      } catch (error) {
        if (error.code !== 'ECONNREFUSED') throw error;
      }
    }
    throw new Error('No instance is listening');
  }

  const server = createServer(async (incoming, outgoing) => {
    try {
      const { instance, answer } = await forward(incoming, await buffer(incoming), turn++ % instances.length);
      const body = await buffer(answer);
      if (trap?.(incoming, answer, instance)) return void outgoing.destroy();
      outgoing.writeHead(answer.statusCode, answer.headers).end(body);
    } catch {
      outgoing.destroy();
    }
  });
  await once(server.listen(Number(new URL(url).port), '127.0.0.1'), 'listening');

  return {
    /** Drops the answer to the next order that is saved with a key, and gives the instance that saved it. */
    loseNextAcknowledgement: () =>
      new Promise<any>((resolve) => {
        trap = ({ headers }, { statusCode }, instance) => {
          if (statusCode !== 201 || headers['idempotency-key'] === undefined) return false;
          trap = undefined;
          resolve(instance);
          return true;
        };
      }),
    close: () => server.close().closeAllConnections(),
  };
}
