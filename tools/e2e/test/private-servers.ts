import { startMariaDb, startRedis } from '@tybatis/local-servers';
import { vi } from 'vitest';

/** The default of MySQL 8, which refuses more than MariaDB's. */
const mysqlSqlMode =
  'ONLY_FULL_GROUP_BY,STRICT_TRANS_TABLES,NO_ZERO_IN_DATE,NO_ZERO_DATE,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION';

/** A MariaDB and a Redis that a test may stop or reconfigure. In its file they take the place of the shared ones. */
export async function privateServers({ mariaDbArgs = [], redisArgs = [] } = {}) {
  const [mariaDb, redis] = await Promise.all([
    startMariaDb({ args: [`--sql-mode=${mysqlSqlMode}`, ...mariaDbArgs] }),
    startRedis({ args: redisArgs }),
  ]);
  vi.stubEnv('TEST_MYSQL_URL', mariaDb.url).stubEnv('TEST_REDIS_URL', redis.url);
  return { mariaDb, redis, stop: () => Promise.all([mariaDb.stop(), redis.stop()]) };
}
