import type { Statement } from '../model/statement.js';
import type { BoundSql } from '../model/bound-sql.js';
import type { Call } from './call.js';
import { assignGeneratedKeys } from './generated-keys.js';
import { asRepeatableInsert, inChunks, type RepeatableInsert } from './merge-inserts.js';
import { sendWrite } from './write.js';

/** Consecutive queued calls of one statement with the same SQL. */
export interface BatchResult {
  readonly statement: string;
  readonly sql: string;
  readonly updateCounts: number[];
}

interface QueuedWrite {
  readonly params: unknown;
  readonly bound: BoundSql;
}

interface Run {
  readonly statement: Statement;
  readonly sql: string;
  readonly writes: QueuedWrite[];
}

/** What a queued write gives in place of its row count: MyBatis's BATCH_UPDATE_RETURN_VALUE. */
export const countNotYetKnown = -2147482646;

async function sendMerged(
  call: Call,
  statement: Statement,
  insert: RepeatableInsert,
  writes: QueuedWrite[],
): Promise<void> {
  const { generatedKeys } = await call.send(statement, {
    sql: insert.head + writes.map(() => insert.row).join(', '),
    values: writes.flatMap(({ bound }) => bound.values),
    isOneOff: true,
    outputs: undefined,
  });
  for (const [index, key] of generatedKeys.entries()) {
    assignGeneratedKeys(call.runtime, statement, writes[index]?.params, [key]);
  }
}

async function sendRun(call: Call, { statement, sql, writes }: Run): Promise<number[]> {
  const insert = writes.length > 1 ? asRepeatableInsert(statement, sql, call.dialect) : undefined;
  if (insert) {
    for (const chunk of inChunks(writes, ({ bound }) => bound.values)) await sendMerged(call, statement, insert, chunk);
    return writes.map(() => 1);
  }
  const counts: number[] = [];
  for (const { params, bound } of writes) counts.push(await sendWrite(call, statement, params, bound));
  return counts;
}

/** The writes that a batch session has rendered and not yet sent. */
export class WriteBatch {
  readonly #runs: Run[] = [];

  add(statement: Statement, params: unknown, bound: BoundSql): void {
    const last = this.#runs.at(-1);
    if (last?.statement === statement && last.sql === bound.sql) last.writes.push({ params, bound });
    else this.#runs.push({ statement, sql: bound.sql, writes: [{ params, bound }] });
  }

  /** Sends in order, and stops at the first failure. */
  async send(call: Call): Promise<BatchResult[]> {
    const results: BatchResult[] = [];
    for (const run of this.#runs) {
      results.push({ statement: run.statement.id, sql: run.sql, updateCounts: await sendRun(call, run) });
    }
    return results;
  }
}
