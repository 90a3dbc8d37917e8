import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { onMysql, patience } from '@tybatis/testing';
import { createConnection } from 'mysql2/promise';
import { vi } from 'vitest';

/**
 * With these, the server logs every statement with the rows that it read, and MariaDB with the plan that it ran too.
 * An EXPLAIN afterwards would not do: a prepared statement can get another plan than its text.
 */
export const recordingArgs = [
  '--slow-query-log',
  '--slow-query-log-file=statements.log',
  '--long-query-time=0',
  onMysql ? '--innodb-monitor-enable=module_icp' : '--log-slow-verbosity=query_plan,explain',
];

/** What the driver and the cache ask about the server and the schema, and the look for unfinished deletions. */
const housekeeping = /information_schema|@@|version\(\)|from pending_deletions/;

function readEntry(entry) {
  const [header = [], ...steps] = Array.from(entry.matchAll(/^# explain: (.*)$/gm), ([, line]: any) =>
    line.split('\t'),
  );
  const plan = steps.map((cells) => Object.fromEntries(header.map((name, index) => [name, cells[index]])));
  return {
    sql:
      entry
        .split(/^SET timestamp=.*$/m)[1]
        ?.trim()
        .replace(/\s+/g, ' ') ?? '',
    rowsRead: Number(/Rows_examined: (\d+)/.exec(entry)?.[1]),
    scannedTables: plan.filter(({ type, table }) => type === 'ALL' && !table.startsWith('<')).map(({ table }) => table),
  };
}

export async function statementRecorder({ url, dataDir }) {
  const connection = await createConnection({ uri: url, rowsAsArray: true });
  const query = async (sql): Promise<any> => (await connection.query(sql))[0];
  await query('set session long_query_time = 3600');
  const log = await open(join(dataDir, 'data/statements.log'));

  /** Entries that a condition on the index refused. The server has read them, but does not count them as rows. */
  async function refusedEntries() {
    const [[, tested], [, passed]] = await query(
      onMysql
        ? "select name, count from information_schema.innodb_metrics where name in ('icp_attempts', 'icp_match') order by name"
        : "show global status like 'Handler_icp%'",
    );
    return tested - passed;
  }

  /** MySQL logs no plan, but counts for each table the rows that were read through no index. */
  async function scannedRows(): Promise<Map<string, number>> {
    if (!onMysql) return new Map();
    return new Map(
      await query(`select object_name, sum(count_fetch) from performance_schema.table_io_waits_summary_by_index_usage
        where index_name is null and object_schema not in ('mysql', 'performance_schema') group by object_name`),
    );
  }

  /** A statement is logged after its reply has gone out. */
  async function isIdle() {
    const busy =
      "select 1 from information_schema.processlist where command in ('Query', 'Execute') and id <> connection_id()";
    return (await query(busy)).length === 0;
  }

  return {
    /** Gives what `request` gave, and the selects that reached the database meanwhile. */
    async record(request) {
      const [{ size: position }, refusedBefore] = [await log.stat(), await refusedEntries()];
      const scannedBefore = await scannedRows();
      const startedAt = performance.now();
      const result = await request();
      const milliseconds = performance.now() - startedAt;
      await vi.waitUntil(isIdle, { ...patience, interval: 1 });
      const { buffer } = await log.read({ buffer: Buffer.alloc((await log.stat()).size - position), position });
      const statements = buffer
        .toString()
        .split('# User@Host:')
        .map(readEntry)
        .filter(({ sql }) => /^(select|with) .*\bfrom\b/.test(sql) && !housekeeping.test(sql));
      const rowsRead = statements.reduce(
        (sum, statement) => sum + statement.rowsRead,
        (await refusedEntries()) - refusedBefore,
      );
      const scannedTables = [
        ...statements.flatMap((statement) => statement.scannedTables),
        ...[...(await scannedRows())]
          .filter(([table, rows]) => Number(rows) > Number(scannedBefore.get(table) ?? 0))
          .map(([table]) => table),
      ];
      return { ...result, milliseconds, statements, rowsRead, scannedTables };
    },
    close: () => Promise.all([connection.end(), log.close()]),
  };
}
