// Runs a temporary database server and Redis until it is stopped, and prints the variables that point the tests at them.
import { startRedis } from '@tybatis/local-servers';
import { startTestServer } from './test-server.js';

const [database, redis] = await Promise.all([startTestServer(), startRedis()]);
console.log(`export TEST_MYSQL_URL=${database.url} TEST_REDIS_URL=${redis.url}`);

for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, () => void Promise.all([database.stop(), redis.stop()]));
}
