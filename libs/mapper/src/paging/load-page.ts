import type { PageRequest } from '../definitions/statement-runner.js';
import type { Statement } from '../link/model.js';
import type { ResultMapper } from '../map/result-mapper.js';
import type { SelectHost } from '../map/select-host.js';
import type { BoundSql } from '../render/bound-sql.js';

export async function loadPage(
  statement: Statement,
  bound: BoundSql,
  { page, pageSize }: PageRequest,
  mapper: ResultMapper,
  host: SelectHost,
): Promise<{ items: unknown[]; total: number }> {
  const counted = await host.send(statement, { ...bound, sql: `select count(*) from (${bound.sql}\n) counted` });
  const limited = {
    ...bound,
    sql: `${bound.sql}\nlimit ? offset ?`,
    values: [...bound.values, pageSize, (page - 1) * pageSize],
  };
  const items = await mapper.mapResults(statement, limited, await host.send(statement, limited), host);
  return { items, total: Number(counted.resultSets[0]?.rows[0]?.[0]) };
}
