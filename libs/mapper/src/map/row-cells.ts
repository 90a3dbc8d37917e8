import type { Column, SqlValue } from '../driver/driver.js';
import type { Settings } from '../model/settings.js';
import { wideInteger } from '../model/values/bind-value.js';
import { cellReader, readerFor, type Reader } from '../model/values/read-value.js';
import { printedValue } from '../model/values/type-handler.js';
import type { CellPlan, ChoicePlan, SelectPlan } from './plan.js';

export type Row = readonly unknown[];

export type RowFunction<Result = unknown> = (row: Row) => Result;

/** The text of a time that is finer than a Date can hold. */
function finerTime(cell: unknown): string | undefined {
  return typeof cell === 'string' && /\.\d{3}0*[1-9]/.test(cell) ? cell : undefined;
}

function printedDouble(value: unknown): string {
  return Number.isInteger(value) ? (value as number).toFixed(1) : String(value);
}

/** Makes the functions that read planned cells from the rows of one layout. */
export class RowCells {
  constructor(
    private readonly columns: readonly Column[],
    private readonly settings: Settings,
  ) {}

  reader(cell: CellPlan): Reader | undefined {
    return readerFor(this.#column(cell), cell.type, this.settings.bigint);
  }

  /** The text that a discriminator's cases are compared with. As in Java, NULL is `null`. */
  caseValue({ cell }: ChoicePlan): RowFunction<string> {
    const read = cellReader(this.#column(cell), cell.type, 'auto');
    const { type } = cell;
    const printScalar = type.kind === 'scalar' && type.scalar === 'float' ? printedDouble : String;
    const print = type.kind === 'handler' ? (value: unknown) => printedValue(type.handler, value) : printScalar;
    return (row) => print(read(row[cell.column]));
  }

  /** The parameter of a nested select, or null when the row gives it none. */
  parameter({ parameter }: SelectPlan): RowFunction {
    if ('kind' in parameter) return this.#keyValue(parameter);
    const readers = [...parameter].map(([name, cell]) => [name, this.#keyValue(cell)] as const);
    return (row) => {
      const entries = readers.map(([name, read]) => [name, read(row)] as const);
      return entries.some(([, value]) => value !== null) ? Object.fromEntries(entries) : null;
    };
  }

  /** The value goes back to the database, so JSON stays text, and no digit of a time or an integer is lost. */
  #keyValue(cell: CellPlan): RowFunction {
    const column = this.#column(cell);
    const scalar = cell.type.kind === 'scalar' ? cell.type.scalar : undefined;
    const read = cellReader(column.kind === 'json' ? { ...column, decode: undefined } : column, cell.type, 'auto');
    if (column.kind === 'datetime' && scalar === 'natural') {
      return (row) => finerTime(row[cell.column]) ?? read(row[cell.column]);
    }
    const mayBeWide =
      scalar === 'long' || scalar === 'bigInteger' || (scalar === 'natural' && column.kind === 'bigint');
    return mayBeWide ? (row) => wideInteger(read(row[cell.column]) as SqlValue) : (row) => read(row[cell.column]);
  }

  #column({ column }: CellPlan): Column {
    return this.columns[column] as Column;
  }
}
