import type { RowKey, RowPlan } from '../../map/plan.js';
import type { Row } from '../../map/row-cells.js';
import { keyPart } from '../../map/seen.js';

/** Which columns of a joined select, by position, decide whether two rows belong to one result. */
export interface ParentIdentity {
  /** Rows that differ in one of these are never merged. */
  readonly separating: readonly number[];
  /** Rows that agree in all of these are merged, unless they are NULL. It is more only under a discriminator. */
  readonly merging: readonly number[];
}

function outcomesOf(plan: RowPlan): RowPlan[] {
  return plan.kind === 'choice' ? [plan, ...[...plan.cases.values(), plan.otherwise].flatMap(outcomesOf)] : [plan];
}

/** Undefined when every row is a result of its own. */
export function parentIdentity(root: RowPlan): ParentIdentity | undefined {
  const plans = outcomesOf(root);
  const keys = plans.flatMap((plan): RowKey[] => ('key' in plan ? [plan.key] : []));
  const keyColumns = keys.flatMap(({ columns }) => columns);
  if (keyColumns.length === 0) return undefined;
  const choosing = plans.flatMap((plan) => (plan.kind === 'choice' ? [plan.cell.column] : []));
  const merging = [...new Set([...keyColumns, ...choosing])];
  return { separating: merging.filter((column) => keys.every(({ columns }) => columns.includes(column))), merging };
}

/** Whether a row with a key always makes an object. It may not when an `<id>` has no property, and the rest is NULL. */
export function keysMakeResults(root: RowPlan): boolean {
  return outcomesOf(root).every((plan) => {
    if (plan.kind === 'choice' || plan.kind === 'fault') return true;
    if (plan.kind === 'scalar') return false;
    if (plan.needsArgument && plan.key.mergesNulls) return false;
    const sources = plan.needsArgument ? plan.args : [...plan.args, ...plan.properties.map(({ source }) => source)];
    return plan.key.columns.every((column) => sources.some((read) => read?.kind === 'cell' && read.column === column));
  });
}

/** Equal for two rows that mapping merges, and undefined for a row that it merges with none. */
export function keyOf({ columns, mergesNulls }: RowKey, row: Row): string | undefined {
  const hasKey = columns.some((column) => mergesNulls || row[column] !== null);
  return hasKey ? columns.map((column) => keyPart(row[column])).join('') : undefined;
}
