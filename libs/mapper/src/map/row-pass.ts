import type { ResultSetPlan, SelectPlan } from './plan.js';
import type { Row } from './row-cells.js';
import type { Slot } from './seen.js';

export type Owner = Record<string, unknown>;

export interface SelectRequest {
  readonly plan: SelectPlan;
  readonly params: unknown;
}

/** A property that a nested select is to fill. */
export interface WantedSelect extends SelectRequest {
  readonly owner: Owner;
  readonly name: string;
}

/** A property that a later result set is to fill. */
export interface WantedRows {
  readonly plan: ResultSetPlan;
  readonly owner: Owner;
  readonly name: string;
  readonly row: Row;
}

/** For each row, the results of the nested selects that its constructors take. */
export type LoadedArguments = ReadonlyMap<SelectPlan, ReadonlyMap<Row, unknown>>;

/** The state of compiled mappers while they read rows, and the work that they leave for later. */
export class RowPass {
  /** The top-level results so far, kept as a parent keeps its children. */
  firstSlot: Slot = undefined;
  otherSlots: Slot[] | undefined = undefined;
  /** A result is complete, and forgotten, once the next one begins. */
  isOrdered = false;
  loadedArguments: LoadedArguments | undefined = undefined;
  readonly selects: WantedSelect[] = [];
  readonly links: WantedRows[] = [];

  beginResultSet(isOrdered: boolean): void {
    this.firstSlot = undefined;
    this.otherSlots = undefined;
    this.isOrdered = isOrdered;
  }

  select(plan: SelectPlan, owner: Owner, name: string, params: unknown): void {
    this.selects.push({ plan, params, owner, name });
  }

  link(plan: ResultSetPlan, owner: Owner, name: string, row: Row): void {
    this.links.push({ plan, owner, name, row });
  }

  argument(plan: SelectPlan, row: Row): unknown {
    return this.loadedArguments?.get(plan)?.get(row) ?? null;
  }
}
