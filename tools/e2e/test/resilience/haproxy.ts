import { once } from 'node:events';
import { join } from 'node:path';
import { findHaproxy } from '@tybatis/local-servers';
import { patience, scratchFolder } from '@tybatis/testing';
import { vi } from 'vitest';
import { runProgram } from '../services/bundles.js';

/**
 * HAProxy at `url`. It keeps connections to the instances, learns that one is stopping from its readiness alone, and
 * repeats nothing, so the client sees each request that an instance drops.
 */
export async function startHaproxy(url, instances) {
  const { path, env } = await findHaproxy();
  const folder = scratchFolder({
    'haproxy.cfg': `
global
  maxconn 256
  nbthread 1
defaults
  mode http
  retries 0
  timeout connect 60s
  timeout client 120s
  timeout server 120s
  timeout check 60s
listen service
  bind ${new URL(url).host}
  balance roundrobin
  http-reuse always
  option forwardfor
  option httpchk GET /health/ready
  default-server check inter 200ms fall 1 rise 1
${instances.map((instance, at) => `  server instance-${at} ${new URL(instance.url).host}\n`).join('')}`,
  });
  const proxy = runProgram(path, ['-db', '-f', join(folder.path, 'haproxy.cfg')], { env });
  await once(proxy.child, 'spawn');
  const count = (instance, state) =>
    proxy.output.split(`instance-${instances.indexOf(instance)} is ${state}`).length - 1;

  return {
    /** Resolves once HAProxy sends requests to the instance. */
    uses: (instance) =>
      vi.waitUntil(() => {
        if (proxy.child.exitCode !== null) throw new Error(proxy.output);
        return count(instance, 'UP') > 0 && count(instance, 'UP') === count(instance, 'DOWN');
      }, patience),
    async close() {
      proxy.child.kill('SIGKILL');
      await proxy.exited;
      folder.remove();
    },
  };
}
