import { expect, it } from 'vitest';
import { freePort } from '../src/free-port.js';

it('never gives a port twice, even before anything listens on it', async () => {
  const ports = new Set();
  for (let call = 0; call < 400; call++) ports.add(await freePort());
  expect(ports.size).toBe(400);
});
