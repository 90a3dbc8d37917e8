import { textCache } from '../../base/text-cache.js';
import type { ResultSet, SqlOutcome } from '../../driver/driver.js';
import type { BoundSql } from '../../model/bound-sql.js';
import type { Statement } from '../../model/statement.js';
import type { Fragment } from '../../sql/select-fragment.js';
import { isRejectedRewrite } from '../rejected-rewrite.js';
import { holdsKeyType, type KeyType } from './batch-keys.js';
import type { BatchPlan } from './batch-plan.js';
import { batchSql, bitsPerColumn, type BatchForm } from './batch-sql.js';
import type { Sender } from './select-host.js';
import { splitByTest, splitByValue, type SplitRows } from './split-rows.js';

/** Renderings that share their SQL, and how to run them together. */
export interface Batch extends Omit<BatchForm, 'keyCount'> {
  readonly statement: Statement;
  readonly host: Sender;
  readonly plan: BatchPlan;
  /** Tells this plan from all others. */
  readonly planKey: string;
  /** For each of the plan's equalities. */
  readonly keyTypes: readonly (KeyType | undefined)[];
}

/** Why a query gave no outcomes: the batch needs another form, or its renderings must run `alone`. */
export type Setback = 'loose keys' | 'no reading order' | 'alone';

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

async function query(batch: Batch, bounds: readonly BoundSql[]): Promise<ResultSet | Setback> {
  const { statement, host, plan, attribution, hasReadingOrder } = batch;
  const { valueCount } = plan;
  const cacheKey = `${attribution} ${hasReadingOrder} ${bounds.length} ${batch.planKey}`;
  let fragment = queries.get(cacheKey);
  if (!fragment) {
    fragment = batchSql(plan, { ...batch, keyCount: bounds.length });
    queries.set(cacheKey, fragment, { size: cacheKey.length + fragment.sql.length });
  }
  const values = fragment.slots.map((slot) => bounds[Math.floor(slot / valueCount)]?.values[slot % valueCount] ?? null);
  try {
    const { resultSets } = await host.send(statement, {
      sql: fragment.sql,
      values,
      outputs: undefined,
      isTentative: true,
    });
    return resultSets[0] ?? 'alone';
  } catch (error) {
    if (!isRejectedRewrite(error)) throw error;
    const isBlamed = (term: string): boolean =>
      error.reason.toLowerCase().includes(`${term.replace('()', '')} does not exist`);
    return hasReadingOrder && host.dialect.readingOrder.some(isBlamed) ? 'no reading order' : 'alone';
  }
}

function split(
  { plan, host, attribution, keyTypes }: Batch,
  found: ResultSet,
  bounds: readonly BoundSql[],
): SplitRows | Setback {
  const { columns, rows } = found;
  const { hasTypedColumns } = host.dialect;
  const keyColumns = attribution === 'test' ? [] : columns.slice(-keyTypes.length);
  const bitColumns = attribution === 'value' ? 0 : Math.ceil(bounds.length / bitsPerColumn);
  const width = columns.length - keyColumns.length - bitColumns;
  if (width < plan.leastWidth || (plan.mayAggregate && rows.length === 1)) return 'alone';
  if (hasTypedColumns && !keyColumns.every((column, part) => holdsKeyType(column, keyTypes[part]))) return 'loose keys';
  if (attribution !== 'value') return splitByTest(found, bounds.length, width) ?? 'alone';
  const keys = bounds.map(({ values }) => values);
  return splitByValue(found, keys, plan.equalities ?? [], hasTypedColumns) ?? 'loose keys';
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

/** The outcome of each rendering, from one query. */
export async function sendChunk(batch: Batch, bounds: readonly BoundSql[]): Promise<SqlOutcome[] | Setback> {
  const found = await query(batch, bounds);
  const divided = typeof found === 'string' ? found : split(batch, found, bounds);
  if (typeof divided === 'string') return divided;

  const { columns, rowsByKey } = divided;
  const lacksTotals = batch.plan.merges === 'total' && rowsByKey.some((rows) => rows.length === 0);
  const ofNothing = lacksTotals ? await totalsOfNothing(batch, bounds) : undefined;
  return rowsByKey.map((rows) =>
    ofNothing && rows.length === 0
      ? ofNothing
      : { resultSets: [{ columns, rows }], affectedRows: 0, generatedKeys: [], outputs: undefined },
  );
}
