import { startRedis } from '@tybatis/local-servers';
import { onMysql, startTestServer } from '@tybatis/testing';
import { vi } from 'vitest';

/** The default of MySQL 8, which refuses more than MariaDB's. */
const mysqlSqlMode =
  'ONLY_FULL_GROUP_BY,STRICT_TRANS_TABLES,NO_ZERO_IN_DATE,NO_ZERO_DATE,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION';

/** A database server and a Redis that a test may stop or reconfigure. In its file they take the place of the shared ones. */
export async function privateServers({ databaseArgs = [], redisArgs = [] } = {}) {
  const [mysql, redis] = await Promise.all([
    startTestServer({ args: [...(onMysql ? [] : [`--sql-mode=${mysqlSqlMode}`]), ...databaseArgs] }),
    startRedis({ args: redisArgs }),
  ]);
  vi.stubEnv('TEST_MYSQL_URL', mysql.url).stubEnv('TEST_REDIS_URL', redis.url);
  return { mysql, redis, stop: () => Promise.all([mysql.stop(), redis.stop()]) };
}
