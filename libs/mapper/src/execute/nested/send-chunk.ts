import type { ResultSet, SqlOutcome } from '../../driver/driver.js';
import { textCache } from '../../base/text-cache.js';
import { TybatisError } from '../../base/tybatis-error.js';
import type { Statement } from '../../model/statement.js';
import type { Sender } from './select-host.js';
import type { BoundSql } from '../../model/bound-sql.js';
import { paddedLength } from '../../sql/padded-length.js';
import type { Fragment } from '../../sql/select-fragment.js';
import type { BatchPlan } from './batch-plan.js';
import { batchSql, type Attribution, type BatchLayout } from './batch-sql.js';
import { splitByTest, splitByValue } from './split-rows.js';

/** Renderings that share their SQL, and how to run them together. */
export interface Batch extends Omit<BatchLayout, 'keyCount'> {
  readonly statement: Statement;
  readonly host: Sender;
  readonly plan: BatchPlan;
  /** Tells this plan from all others. */
  readonly planKey: string;
}

/** Testing costs the server a comparison for each row and key, and SQLite nests at most 1,000 ORs. */
const mostKeys = { listed: 1000, tested: 256 };
/** Below SQLite's 32,766 and MySQL's 65,535. A query names each value up to three times. */
const mostPlaceholders = 32_000;

const queries = textCache<Fragment>();

export function chunkSize({ plan, attribution }: Batch): number {
  const isListed = attribution === 'value' && plan.equalities?.length === 1;
  const fitting = Math.floor(mostPlaceholders / (3 * plan.valueCount));
  return Math.max(1, Math.min(isListed ? mostKeys.listed : mostKeys.tested, fitting));
}

async function query(batch: Batch, bounds: readonly BoundSql[], keyCount: number): Promise<ResultSet | undefined> {
  const { statement, host, plan, attribution, isUniform } = batch;
  const { valueCount } = plan;
  const cacheKey = `${attribution} ${isUniform} ${keyCount} ${batch.planKey}`;
  let fragment = queries.get(cacheKey);
  if (!fragment) {
    fragment = batchSql(plan, { ...batch, keyCount });
    queries.set(cacheKey, fragment, { size: cacheKey.length + fragment.sql.length });
  }
  const values = fragment.slots.map((slot) => {
    const bound = bounds[Math.floor(slot / valueCount)] ?? bounds[0];
    return bound?.values[slot % valueCount] ?? null;
  });
  const isOneOff = bounds.some((bound) => bound.isOneOff);
  try {
    return (await host.send(statement, { sql: fragment.sql, values, isOneOff, outputs: undefined })).resultSets[0];
  } catch (error) {
    // Run alone, the statement either works or fails with an error about the SQL that its author wrote.
    if (error instanceof TybatisError && error.code === 'SQL_FAILED') return undefined;
    throw error;
  }
}

/** The aggregates of no rows are the same for every key, and no row can equal a key of NULL. */
async function totalsOfNothing(
  { statement, host, plan }: Batch,
  [first]: readonly BoundSql[],
): Promise<SqlOutcome | undefined> {
  if (!first) return undefined;
  const values = first.values.map((value, at) => (plan.equalities?.some(({ slot }) => slot === at) ? null : value));
  return host.send(statement, { ...first, values });
}

/**
 * The outcome of each rendering, from one query. Otherwise the attribution to try next, or `alone` when the
 * renderings must run one by one.
 */
export async function sendChunk(
  batch: Batch,
  bounds: readonly BoundSql[],
): Promise<SqlOutcome[] | Extract<Attribution, 'test'> | 'alone'> {
  const { plan, host } = batch;
  const keyCount = Math.min(paddedLength(bounds.length), chunkSize(batch));
  const found = await query(batch, bounds, keyCount);
  if (!found) return 'alone';
  const keys = bounds.map(({ values }) => values);
  const split =
    batch.attribution === 'value'
      ? splitByValue(found, keys, plan.equalities ?? [], host.dialect.hasTypedColumns)
      : splitByTest(found, bounds.length, keyCount);
  if (!split) return 'test';

  const { columns, rowsByKey } = split;
  const lacksTotals = plan.merges === 'total' && rowsByKey.some((rows) => rows.length === 0);
  const ofNothing = lacksTotals ? await totalsOfNothing(batch, bounds) : undefined;
  return rowsByKey.map((rows) =>
    ofNothing && rows.length === 0
      ? ofNothing
      : { resultSets: [{ columns, rows }], affectedRows: 0, generatedKeys: [], outputs: undefined },
  );
}
