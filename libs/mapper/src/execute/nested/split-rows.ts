import type { Column, ResultSet, SqlValue } from '../../driver/driver.js';
import type { Equality } from './batch-plan.js';
import { bitsPerColumn } from './batch-sql.js';
import { isExactInteger } from './batch-keys.js';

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

/** By the bits that follow each row's own `width` columns. Undefined if a row turns out to belong to no key. */
export function splitByTest({ columns, rows }: ResultSet, keyCount: number, width: number): SplitRows | undefined {
  const bitColumns = Math.ceil(keyCount / bitsPerColumn);
  const rowsByKey = Array.from({ length: keyCount }, (): Row[] => []);
  for (const row of rows) {
    let hasKey = false;
    for (let column = 0; column < bitColumns; column += 1) {
      for (let bits = Number(row[width + column]); bits !== 0; bits &= bits - 1) {
        rowsByKey[column * bitsPerColumn + 31 - Math.clz32(bits & -bits)]?.push(row);
        hasKey = true;
      }
    }
    if (!hasKey) return undefined;
    shortened(row, width);
  }
  return { columns: withoutLast(columns, columns.length - width), rowsByKey };
}
