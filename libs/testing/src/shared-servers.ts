/** The variable through which the global setup tells test processes where to ask for a server. */
export const BROKER_VARIABLE = 'TYBATIS_TEST_BROKER';

/** The URL, with no database, of the MySQL or MariaDB that a run's tests share. No test may stop or reconfigure it. */
export function sharedMysqlUrl(): Promise<string> {
  return sharedUrl('mysql', 'TEST_MYSQL_URL');
}

/** The URL, with no database, of a superuser of the PostgreSQL that a run's tests share. */
export function sharedPostgresUrl(): Promise<string> {
  return sharedUrl('postgres', 'TEST_POSTGRES_URL');
}

/** The URL of the Redis that a run's tests share. Keep to keys of your own, and never flush it. */
export function sharedRedisUrl(): Promise<string> {
  return sharedUrl('redis', 'TEST_REDIS_URL');
}

async function sharedUrl(server: string, variable: string): Promise<string> {
  const given = process.env[variable];
  if (given) return given;

  const broker = process.env[BROKER_VARIABLE];
  if (broker === undefined) throw new Error(`Run this through vitest, or set ${variable}.`);
  const response = await fetch(`${broker}/${server}`);
  const text = await response.text();
  if (!response.ok) throw new Error(`${text}\nThe tests take a server's URL from ${variable}.`);
  return text;
}
