// An upsert looks its keys up, updates the rows that it finds and inserts the rest. The databases' own upserts would
// also overwrite a row that is deleted, stale, another tenant's or the holder of some other unique value.
import { TybatisError } from '../../base/tybatis-error.js';
import type { Statement } from '../../model/statement.js';
import type { Table, TableMethod, TableRow } from '../../model/table.js';
import { missingKey } from '../../render/tables/table-arguments.js';
import type { KeySearch } from '../../render/tables/table-parameters.js';
import type { Call } from '../call.js';
import { allOrNothing } from './all-or-nothing.js';
import { insertRows } from './insert-rows.js';
import { rowToInsert, rowToUpdate, writeBack, type GivenRow, type PendingRow } from './pending-row.js';
import type { RowSender } from './row-sender.js';
import { inRounds, mostRowsInCase, updateRows } from './update-rows.js';

const mostAttempts = 5;

/** A row that may go either way. Each hook is called for it at most once. */
class Candidate {
  readonly values: TableRow;
  #inserted: PendingRow | undefined;
  #updated: PendingRow | undefined;

  constructor(
    readonly table: Table,
    readonly given: GivenRow,
  ) {
    // `onInsert` may supply the key, or a part of it.
    const supplied = missingKey(table, given.values).map((name) => [name, this.inserted.values[name]] as const);
    this.values = { ...given.values, ...Object.fromEntries(supplied) };
  }

  get inserted(): PendingRow {
    return (this.#inserted ??= rowToInsert(this.table, this.given));
  }

  get updated(): PendingRow {
    return (this.#updated ??= rowToUpdate(this.table, { source: this.given.source, values: this.values }));
  }
}

/** A row that was found was gone when it was to be updated. */
class RowVanished extends TybatisError {
  constructor() {
    super('STALE_ROW', 'a row was deleted while it was being upserted');
  }
}

async function findStored(
  sender: RowSender,
  statement: Statement,
  candidates: readonly Candidate[],
  locks: boolean,
): Promise<Set<Candidate | undefined>> {
  const stored = new Set<Candidate | undefined>();
  const search = (items: Candidate[]): KeySearch => ({ rows: items.map(({ values }) => values), locks });
  for await (const { items, bound } of sender.chunks(statement, candidates, mostRowsInCase, search)) {
    const { resultSets } = await sender.call.send(statement, bound);
    for (const [at] of resultSets[0]?.rows ?? []) stored.add(items[Number(at ?? -1)]);
  }
  return stored;
}

export async function upsertRows(
  call: Call,
  statement: Statement,
  { table, upsertSteps: steps }: TableMethod,
  rows: readonly GivenRow[],
): Promise<number> {
  if (!steps || rows.length === 0) return 0;
  const candidates = rows.map((row) => new Candidate(table, row));
  const hasKey = ({ values }: Candidate): boolean => missingKey(table, values).length === 0;
  const rounds = inRounds(table, candidates.filter(hasKey));
  const unkeyed = candidates.filter((candidate) => !hasKey(candidate)).map(({ inserted }) => inserted);
  /** How many rows each attempt found. */
  const foundCounts: number[] = [];

  const attempt = async (sender: RowSender, number: number): Promise<PendingRow[]> => {
    // In the caller's transaction only a locking read sees past its snapshot.
    const locks = number > 0 && call.channel.hasOneConnection;
    const written: PendingRow[][] = [];
    for (const round of rounds) {
      const stored = await findStored(sender, steps.findStored, round, locks);
      foundCounts[number] = (foundCounts[number] ?? 0) + stored.size;
      const updated = round.filter((row) => stored.has(row)).map((row) => row.updated);
      const inserted = round.filter((row) => !stored.has(row)).map((row) => row.inserted);
      // Inserts go first, as an update may point a stored row at a new one.
      await insertRows(sender, statement, table, inserted);
      if ((await updateRows(sender, steps.update, table, updated)) < updated.length) throw new RowVanished();
      written.push(inserted, updated);
    }
    await insertRows(sender, statement, table, unkeyed);
    return [...written.flat(), ...unkeyed];
  };

  for (let number = 0; ; number += 1) {
    try {
      writeBack(await allOrNothing(call, (sender) => attempt(sender, number)));
      return rows.length;
    } catch (error) {
      // Another session may have inserted or deleted a key after it was looked up. A new look then finds other rows.
      const mayBeRace =
        error instanceof RowVanished || (error instanceof TybatisError && error.code === 'DUPLICATE_KEY');
      const isSameAsBefore = foundCounts[number] === foundCounts[number - 1];
      if (!mayBeRace || isSameAsBefore || number + 1 >= mostAttempts) throw error;
    }
  }
}
