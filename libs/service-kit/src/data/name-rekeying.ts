import type { Logger } from 'pino';
import { TybatisError, type AnySessionFactory } from 'tybatis';
import { textKey, uniqueKey } from './text-keys.js';
import { inTransaction } from './writes.js';

interface Named {
  readonly id: number;
  readonly name: string;
}

/** The rows of one table that a migration has listed, because their names may hold invisible characters. */
export interface NamesToRekey {
  /** What a row is, for the log. */
  readonly resource: string;
  /** The next few, in the order of their ids, from the primary. */
  after(id: number): Promise<Named[]>;
  /** Changes nothing if the row has another name by now. */
  setKey(row: Named & { readonly key: string }): Promise<unknown>;
  /** Takes rows off the list. */
  settle(ids: number[]): Promise<unknown>;
}

async function rekey(db: AnySessionFactory, names: NamesToRekey, row: Named): Promise<boolean> {
  const key = uniqueKey(row.name);
  if (key === '') return false;
  try {
    if (key !== textKey(row.name)) await inTransaction(db, () => names.setKey({ ...row, key }));
    return true;
  } catch (error) {
    if (error instanceof TybatisError && error.code === 'DUPLICATE_KEY') return false;
    throw error;
  }
}

/**
 * Gives names that version 0.1 stored under their `textKey` their `uniqueKey`, which SQL cannot work out. A name whose
 * new key is taken or empty keeps the old one, and is tried again at the next start.
 */
export async function rekeyNames(db: AnySessionFactory, names: NamesToRekey, log: Logger): Promise<void> {
  for (let rows = await names.after(0); rows.length > 0; rows = await names.after(rows.at(-1)?.id ?? 0)) {
    const settled: number[] = [];
    for (const row of rows) {
      if (await rekey(db, names, row)) settled.push(row.id);
      else log.warn({ id: row.id }, `this ${names.resource}'s name looks like another's, or like none: rename it`);
    }
    if (settled.length > 0) await names.settle(settled);
  }
}
