import type { SelectPlan } from '../../map/plan.js';
import type { MappableSet } from '../../map/result-sets.js';
import type { Row } from '../../map/row-cells.js';
import type { LoadedArguments, SelectRequest } from '../../map/row-pass.js';
import { selectValue } from './select-value.js';

export function needsArguments(sets: readonly MappableSet[]): boolean {
  return sets.some(({ mapper }) => mapper.findArguments !== undefined);
}

/** A constructor cannot wait, so the nested selects that it takes run before the rows are mapped. */
export async function loadArguments(
  sets: readonly MappableSet[],
  load: (requests: readonly SelectRequest[]) => Promise<unknown[][]>,
): Promise<LoadedArguments> {
  const requests: (SelectRequest & { readonly row: Row })[] = [];
  for (const { mapper, rows } of sets) {
    for (const row of rows) mapper.findArguments?.(row, (plan, params) => requests.push({ plan, params, row }));
  }
  const lists = await load(requests);
  const loaded = new Map<SelectPlan, Map<Row, unknown>>();
  for (const [index, { plan, row }] of requests.entries()) {
    const byRow = loaded.get(plan) ?? new Map<Row, unknown>();
    loaded.set(plan, byRow.set(row, selectValue(plan, lists[index] ?? [])));
  }
  return loaded;
}
