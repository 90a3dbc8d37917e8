// Runs a temporary MariaDB and Redis until it is stopped, and prints the variables that point the tests at them.
import { startMariaDb, startRedis } from './index.js';

const [mariaDb, redis] = await Promise.all([startMariaDb(), startRedis()]);
console.log(`export TEST_MYSQL_URL=${mariaDb.url} TEST_REDIS_URL=${redis.url}`);

for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, () => void Promise.all([mariaDb.stop(), redis.stop()]));
}
