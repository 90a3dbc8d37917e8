import type { PropertySource, SelectPlan } from './plan.js';
import type { Row, RowCells } from './row-cells.js';

/** Tells `want` of each nested select whose result a constructor needs for this row. */
export type FindArguments = (row: Row, want: (plan: SelectPlan, params: unknown) => void) => void;

/** Undefined when there is no such select below the plan, as is usual. */
export function compileArgumentSearch(plan: PropertySource | undefined, cells: RowCells): FindArguments | undefined {
  const below = (part: PropertySource | undefined): FindArguments | undefined => compileArgumentSearch(part, cells);
  if (plan?.kind === 'select' && plan.isNeededFirst) {
    const parameterOf = cells.parameter(plan);
    return (row, want) => {
      const params = parameterOf(row);
      if (params !== null) want(plan, params);
    };
  }
  if (plan?.kind === 'object') {
    const sources = new Set([...plan.args, ...plan.properties.map(({ source }) => source)]);
    const searches = [...sources].flatMap((source) => below(source) ?? []);
    if (searches.length === 0) return undefined;
    return (row, want) => {
      for (const search of searches) search(row, want);
    };
  }
  if (plan?.kind === 'choice') {
    const cases = new Map([...plan.cases].map(([value, chosen]) => [value, below(chosen)]));
    const otherwise = below(plan.otherwise);
    if (!otherwise && ![...cases.values()].some(Boolean)) return undefined;
    const valueOf = cells.caseValue(plan);
    return (row, want) => (cases.has(valueOf(row)) ? cases.get(valueOf(row)) : otherwise)?.(row, want);
  }
  return plan?.kind === 'join' ? below(plan.row) : undefined;
}
