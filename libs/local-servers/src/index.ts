export { freePort } from './free-port.js';
export type { LocalServer } from './local-server.js';
export { startMariaDb } from './mariadb.js';
export { startRedis } from './redis.js';
export { run } from './run.js';
export { findExecutable, searchPath } from './sources/programs.js';
