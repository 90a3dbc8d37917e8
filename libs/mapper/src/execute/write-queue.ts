import type { Statement } from '../model/statement.js';
import type { BoundSql } from '../model/bound-sql.js';
import type { Call } from './call.js';
import { mergeInserts, type QueuedWrite } from './merge-inserts.js';
import { sendWrite } from './write.js';

/** Consecutive queued calls of one statement with the same SQL. */
export interface BatchResult {
  readonly statement: string;
  readonly sql: string;
  readonly updateCounts: number[];
}

interface Run {
  readonly statement: Statement;
  readonly sql: string;
  readonly writes: QueuedWrite[];
}

/** What a queued write gives in place of its row count: MyBatis's BATCH_UPDATE_RETURN_VALUE. */
export const countNotYetKnown = -2147482646;

async function sendRun(call: Call, { statement, sql, writes }: Run): Promise<number[]> {
  const mergedCount = await mergeInserts(call, statement, sql, writes);
  const counts = Array.from({ length: mergedCount }, () => 1);
  for (const { params, bound } of writes.slice(mergedCount))
    counts.push(await sendWrite(call, statement, params, bound));
  return counts;
}

/** The writes that a session with `executorType: 'BATCH'` has rendered and not yet sent. */
export class WriteQueue {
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
