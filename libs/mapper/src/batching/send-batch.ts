import type { SqlOutcome } from '../driver/driver.js';
import type { Statement } from '../link/model.js';
import type { SelectHost } from '../map/select-host.js';
import type { BoundSql } from '../render/bound-sql.js';

/** For each rendering, the outcome that it would have had alone. */
export async function sendBatch(
  statement: Statement,
  bounds: readonly BoundSql[],
  host: SelectHost,
): Promise<SqlOutcome[]> {
  const outcomes: SqlOutcome[] = [];
  for (const bound of bounds) outcomes.push(await host.send(statement, bound));
  return outcomes;
}
