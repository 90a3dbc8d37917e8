import type { SqlOutcome } from '../../driver/driver.js';
import { textCache } from '../../base/text-cache.js';
import type { Statement } from '../../model/statement.js';
import { groupBy } from '../../base/group-by.js';
import type { Sender } from './select-host.js';
import type { BoundSql } from '../../model/bound-sql.js';
import { planBatch, type BatchPlan } from './batch-plan.js';
import { mapLimited } from '../../base/map-limited.js';
import { chunkSize, sendChunk, type Batch } from './send-chunk.js';
import { isSameValue, keyTypeOf } from './batch-keys.js';

const plans = textCache<{ readonly plan: BatchPlan | string }>();
/** For each statement, the types of key that it was found to compare with columns of another type. */
const looseKeys = new WeakMap<Statement, Set<string>>();
/** Statements whose server lacks the function that keeps ties in order, as TiDB does. */
const withoutReadingOrder = new WeakSet<Statement>();

function onlyReads({ kind, affectData, statementType }: Statement): boolean {
  return kind === 'select' && !affectData && statementType !== 'CALLABLE';
}

function batchOf(statement: Statement, bounds: readonly BoundSql[], host: Sender): Batch | undefined {
  const [first, second] = bounds;
  if (!first || !second || !onlyReads(statement)) return undefined;
  const valueCount = first.values.length;
  if (bounds.some(({ values, outputs }) => outputs !== undefined || values.length !== valueCount)) return undefined;

  const isKey = first.values.map((value, slot) => bounds.some(({ values }) => !isSameValue(values[slot], value)));
  const planKey = `${host.dialect.name} ${isKey.map(Number).join('')} ${first.sql}`;
  let plan = plans.get(planKey)?.plan;
  if (plan === undefined) {
    plan = planBatch(first.sql, host.dialect, (slot) => isKey[slot] === true);
    plans.set(planKey, { plan });
  }
  if (typeof plan === 'string' || plan.valueCount !== valueCount) return undefined;

  const keyTypes = plan.equalities?.map(({ slot }) => keyTypeOf(bounds.map(({ values }) => values[slot]))) ?? [];
  const isLoose = looseKeys.get(statement)?.has(keyTypes.join()) === true;
  const isListed = keyTypes.length > 0 && !keyTypes.includes(undefined) && !isLoose;
  const attribution = !isListed ? 'test' : keyTypes.every((type) => type === 'integer') ? 'value' : 'list';
  // A row can pass the tests of several keys, so rows that were merged cannot be told apart by them.
  if (attribution !== 'value' && plan.merges) return undefined;
  const hasReadingOrder = !withoutReadingOrder.has(statement);
  return { statement, host, plan, planKey, attribution, keyTypes, hasReadingOrder };
}

/** Runs each rendering by itself, a few at a time. */
export function sendEach(statement: Statement, bounds: readonly BoundSql[], host: Sender): Promise<SqlOutcome[]> {
  return mapLimited(bounds, (bound) => host.send(statement, bound));
}

async function sendTogether(batch: Batch, bounds: readonly BoundSql[]): Promise<SqlOutcome[]> {
  const { statement, host } = batch;
  const size = chunkSize(batch);
  const outcomes: SqlOutcome[] = [];
  while (outcomes.length < bounds.length) {
    const sent = await sendChunk(batch, bounds.slice(outcomes.length, outcomes.length + size));
    if (sent === 'alone') return outcomes.concat(await sendEach(statement, bounds.slice(outcomes.length), host));
    if (typeof sent === 'string') {
      if (sent === 'no reading order') withoutReadingOrder.add(statement);
      else looseKeys.set(statement, new Set(looseKeys.get(statement)).add(batch.keyTypes.join()));
      return outcomes.concat(await sendBatch(statement, bounds.slice(outcomes.length), host));
    }
    outcomes.push(...sent);
  }
  return outcomes;
}

/** For each rendering, the outcome that it would have had alone, from as few queries as provably give the same. */
export async function sendBatch(
  statement: Statement,
  bounds: readonly BoundSql[],
  host: Sender,
): Promise<SqlOutcome[]> {
  const outcomes = new Map<BoundSql, SqlOutcome | undefined>();
  const keep = (members: readonly BoundSql[], sent: readonly SqlOutcome[]): void => {
    members.forEach((bound, index) => outcomes.set(bound, sent[index]));
  };
  for (const members of groupBy(bounds, ({ sql }) => sql).values()) {
    const batch = batchOf(statement, members, host);
    if (batch && members.length === bounds.length) return sendTogether(batch, members);
    if (batch) keep(members, await sendTogether(batch, members));
  }
  const rest = bounds.filter((bound) => !outcomes.has(bound));
  keep(rest, await sendEach(statement, rest, host));
  return bounds.flatMap((bound) => outcomes.get(bound) ?? []);
}
