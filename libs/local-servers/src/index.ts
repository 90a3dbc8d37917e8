export { freePort } from './free-port.js';
export type { LocalServer, ServerOptions } from './local-server.js';
export { flavorOfData } from './mysql-data.js';
export { FLAVOR_VARIABLE, requestedFlavor, type Flavor } from './mysql-flavors.js';
export { isInstalled, obtainServer, startDatabase } from './mysql-server.js';
export { startRedis } from './redis.js';
export { run } from './run.js';
export { MissingServerError } from './sources/find-server.js';
export { findExecutable, searchPath } from './sources/programs.js';
