import type { BoundSql } from '../../model/bound-sql.js';
import type { Statement } from '../../model/statement.js';
import { bytesOf } from '../bound-size.js';
import type { Call } from '../call.js';

/** Past this, a longer statement saves nothing and costs memory. */
const mostBytes = 16_000_000;
/** No server is set to refuse a statement this short, so none is asked. */
const surelyFitsBytes = 4000;

export interface Chunk<Item> {
  readonly items: Item[];
  readonly params: unknown;
  readonly bound: BoundSql;
}

/** Splits the rows of one call into statements that the server will take. */
export class RowSender {
  #byteLimit: number | undefined;

  constructor(readonly call: Call) {}

  /** Each chunk is measured as it was bound, so that what type handlers and plugins add counts too. */
  async *chunks<Item>(
    statement: Statement,
    all: readonly Item[],
    mostItems: number,
    paramsOf: (items: Item[]) => unknown,
  ): AsyncGenerator<Chunk<Item>> {
    const { mostValues } = this.call.dialect.tableWrites;
    for (let [start, count] = [0, mostItems]; start < all.length;) {
      const items = all.slice(start, start + count);
      const params = paramsOf(items);
      const bound = this.call.bind(statement, params);
      const bytes = bytesOf(bound);
      const limit = bytes > surelyFitsBytes ? await this.#limit(statement) : mostBytes;
      const fullness = Math.max(bytes / limit, bound.values.length / mostValues);
      count = Math.min(Math.max(Math.floor((0.95 * items.length) / fullness), 1), mostItems);
      if (fullness > 1 && items.length > 1) continue;
      yield { items, params, bound };
      start += items.length;
    }
  }

  /** Like a driver's own queries, the question is not reported. */
  async #limit(statement: Statement): Promise<number> {
    const { channel, dialect, options } = this.call;
    const sql = dialect.tableWrites.packetLimit;
    if (sql === undefined) return mostBytes;
    if (this.#byteLimit === undefined) {
      const request = { sql, values: [], timeoutMs: statement.timeoutMs, signal: options?.signal };
      const { resultSets } = await channel.send(statement, request, 'primary-read');
      this.#byteLimit = Math.min(Number(resultSets[0]?.rows[0]?.[0] ?? mostBytes), mostBytes);
    }
    return this.#byteLimit;
  }
}
