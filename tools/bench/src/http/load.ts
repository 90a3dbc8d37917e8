import { connect } from 'node:net';

const connections = 16;

/** Asks for one thing after another until `isDone`. Node's own client would take more CPU than the server under test. */
function keepAsking(port: number, nextRequest: () => string, isDone: () => boolean): Promise<void> {
  return new Promise((resolve, reject) => {
    const socket = connect({ host: '127.0.0.1', port, noDelay: true }).setEncoding('latin1').on('error', reject);
    let received = '';
    socket.on('end', () => reject(new Error('The server closed a connection')));
    socket.on('data', (chunk: string) => {
      received += chunk;
      const headEnd = received.indexOf('\r\n\r\n');
      if (headEnd < 0) return;
      if (!received.startsWith('HTTP/1.1 200'))
        return void socket.destroy(new Error(`The server answered ${received}`));
      if (received.length < headEnd + 4 + Number(/content-length: (\d+)/i.exec(received)?.[1])) return;
      received = '';
      if (!isDone()) return void socket.write(nextRequest());
      socket.destroy();
      resolve();
    });
    socket.write(nextRequest());
  });
}

/** Loads a server on loopback for `ms`, and gives the number of answers. Any status but 200 is a failure. */
export async function load(port: number, requests: readonly string[], ms: number): Promise<number> {
  const deadline = performance.now() + ms;
  let sent = 0;
  const nextRequest = (): string => requests[sent++ % requests.length] ?? '';
  const isDone = (): boolean => performance.now() >= deadline;
  await Promise.all(Array.from({ length: connections }, () => keepAsking(port, nextRequest, isDone)));
  return sent;
}
