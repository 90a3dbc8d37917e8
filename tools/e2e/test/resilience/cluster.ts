import { freePort } from '@tybatis/local-servers';
import { privateServers } from '../private-servers.js';
import { names, prepareBundles } from '../services/bundles.js';
import { startBalancer } from './balancer.js';

async function placeInstance(bundles, name, variables) {
  const port = String(await freePort());
  const instance: any = {
    name,
    url: `http://127.0.0.1:${port}`,
    async start() {
      instance.process = await bundles.start(name, { ...variables, [`${name.toUpperCase()}_PORT`]: port });
    },
    async kill() {
      instance.process.child.kill('SIGKILL');
      await instance.process.exited;
    },
  };
  return instance;
}

/** Two instances of each service behind a balancer, which their peers call too, on a database server and Redis of their own. */
export async function startCluster({ balancer = startBalancer as any, variables = {} } = {}) {
  const servers = await privateServers({ databaseArgs: ['--innodb-flush-log-at-trx-commit=1'] });
  const bundles = await prepareBundles('mysql');
  const instances = await Promise.all([...names, ...names].map((name) => placeInstance(bundles, name, variables)));
  const instancesOf = (name) => instances.filter((instance) => instance.name === name);
  const balancers: any = {};
  for (const name of names) balancers[name] = await balancer(bundles.urls[name], instancesOf(name));
  async function stop() {
    for (const name of names) await balancers[name].close();
    await bundles.remove().finally(servers.stop);
  }
  // All at once, so that they also race to migrate the empty databases.
  await Promise.all(instances.map((instance) => instance.start())).catch(async (error) => {
    await stop();
    throw error;
  });
  return { ...servers, bundles, instances, instancesOf, balancers, stop };
}
