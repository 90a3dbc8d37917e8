import type { RowKey, RowPlan } from '../../map/plan.js';

/** Which columns of a joined select, by position, decide whether two rows belong to one result. */
export interface ParentIdentity {
  /** Rows that differ in one of these are never merged. */
  readonly separating: readonly number[];
  /** Rows that agree in all of these are merged, unless they are NULL. It is more only under a discriminator. */
  readonly merging: readonly number[];
  readonly mergesNulls: boolean;
  readonly isDiscriminated: boolean;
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
  return {
    separating: merging.filter((column) => keys.every(({ columns }) => columns.includes(column))),
    merging,
    mergesNulls: keys.every(({ mergesNulls }) => mergesNulls),
    isDiscriminated: choosing.length > 0,
  };
}
