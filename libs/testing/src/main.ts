// Runs temporary servers until it is stopped, and prints the variables that point the tests at them.
import { startPostgres, startRedis } from '@tybatis/local-servers';
import { startTestServer } from './test-server.js';

const [database, postgres, redis] = await Promise.all([startTestServer(), startPostgres(), startRedis()]);
console.log(`export TEST_MYSQL_URL=${database.url} TEST_POSTGRES_URL=${postgres.url} TEST_REDIS_URL=${redis.url}`);

for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, () => void Promise.all([database.stop(), postgres.stop(), redis.stop()]));
}
