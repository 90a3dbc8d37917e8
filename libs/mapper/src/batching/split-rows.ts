import type { Column, ResultSet, SqlValue } from '../driver/driver.js';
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
  const identify = (parts: Row): number | string => (parts.length === 1 ? Number(parts[0]) : parts.map(Number).join());
  const groups = new Map<number | string, Row[]>();
  const rowsByKey = keys.map((values) => {
    const identity = identify(equalities.map(({ slot }) => values[slot]));
    const group = groups.get(identity) ?? [];
    groups.set(identity, group);
    return group;
  });
  for (const row of rows) {
    const parts = row.slice(width);
    const group = hasTypedColumns || parts.every(isExactInteger) ? groups.get(identify(parts)) : undefined;
    if (!group) return undefined;
    group.push(row.slice(0, width));
  }
  return { columns: own, rowsByKey };
}

/** By the bits at the end of each row, of which those beyond `keyCount` stand for padding. */
export function splitByTest({ columns, rows }: ResultSet, keyCount: number, bitCount: number): SplitRows {
  const own = withoutLast(columns, Math.ceil(bitCount / bitsPerColumn));
  const rowsByKey = Array.from({ length: keyCount }, (): Row[] => []);
  for (const row of rows) {
    const cells = row.slice(0, own.length);
    for (let column = own.length; column < columns.length; column += 1) {
      const firstKey = (column - own.length) * bitsPerColumn;
      for (let bits = Number(row[column]); bits !== 0; bits &= bits - 1) {
        rowsByKey[firstKey + 31 - Math.clz32(bits & -bits)]?.push(cells);
      }
    }
  }
  return { columns: own, rowsByKey };
}
