import type { Column, ResultSet, SqlValue } from '../../driver/driver.js';
import type { Equality } from './batch-plan.js';
import { bitsPerColumn } from './batch-sql.js';

type Row = readonly unknown[];

/** The rows of each key, and the columns that the statement itself selects. */
export interface SplitRows {
  readonly columns: readonly Column[];
  readonly rowsByKey: readonly Row[][];
}

const ownColumns = new WeakMap<readonly Column[], readonly Column[]>();

/** The same array for the same layout, as from a driver. */
function withoutLast(columns: readonly Column[], count: number): readonly Column[] {
  let own = ownColumns.get(columns);
  if (!own) ownColumns.set(columns, (own = columns.slice(0, -count)));
  return own;
}

export function isExactInteger(value: unknown): boolean {
  return (typeof value === 'number' || typeof value === 'bigint') && Number.isSafeInteger(Number(value));
}

function identityAt(cells: Row, places: readonly number[]): number | string {
  return places.length === 1 ? Number(cells[places[0] ?? 0]) : places.map((place) => Number(cells[place])).join();
}

/** In place: nobody else has the rows of a batched query, and a copy of each would double the garbage. */
function shortened(row: Row, width: number): Row {
  while (row.length > width) (row as unknown[]).pop();
  return row;
}

/** By the key columns at the end of each row. Undefined if they turn out to hold anything but the keys' integers. */
export function splitByValue(
  { columns, rows }: ResultSet,
  keys: readonly (readonly SqlValue[])[],
  equalities: readonly Equality[],
  hasTypedColumns: boolean,
): SplitRows | undefined {
  const own = withoutLast(columns, equalities.length);
  const width = own.length;
  if (hasTypedColumns && columns.slice(width).some(({ kind }) => kind !== 'integer' && kind !== 'bigint')) {
    return undefined;
  }
  const slots = equalities.map(({ slot }) => slot);
  const places = slots.map((_, part) => width + part);
  const groups = new Map<number | string, Row[]>();
  const rowsByKey = keys.map((values) => {
    const identity = identityAt(values, slots);
    const group = groups.get(identity) ?? [];
    groups.set(identity, group);
    return group;
  });
  for (const row of rows) {
    const isExact = hasTypedColumns || places.every((place) => isExactInteger(row[place]));
    const group = isExact ? groups.get(identityAt(row, places)) : undefined;
    if (!group) return undefined;
    group.push(shortened(row, width));
  }
  return { columns: own, rowsByKey };
}

/** By the bits at the end of each row, of which those beyond `keyCount` stand for padding. */
export function splitByTest({ columns, rows }: ResultSet, keyCount: number, bitCount: number): SplitRows {
  const own = withoutLast(columns, Math.ceil(bitCount / bitsPerColumn));
  const rowsByKey = Array.from({ length: keyCount }, (): Row[] => []);
  for (const row of rows) {
    for (let column = own.length; column < columns.length; column += 1) {
      const firstKey = (column - own.length) * bitsPerColumn;
      for (let bits = Number(row[column]); bits !== 0; bits &= bits - 1) {
        rowsByKey[firstKey + 31 - Math.clz32(bits & -bits)]?.push(row);
      }
    }
    shortened(row, own.length);
  }
  return { columns: own, rowsByKey };
}
