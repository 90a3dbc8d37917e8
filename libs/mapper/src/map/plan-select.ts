import type { SelectMapping } from '../model/statement.js';
import type { ValueType } from '../model/values/type-registry.js';
import type { CellPlan, FaultPlan, SelectPlan } from './plan.js';
import type { Parent, Planning } from './planning.js';

const natural: ValueType = { kind: 'scalar', scalar: 'natural' };

function planParameter(
  { env, layout }: Planning,
  { prefix }: Parent,
  { column, statement, location }: SelectMapping,
): CellPlan | Map<string, CellPlan> | FaultPlan {
  if (typeof column === 'string') {
    const type = env.types.resultType(statement.parameterType);
    return layout.requireCell(prefix, column, type.kind === 'scalar' ? type : natural, location);
  }
  const cells = new Map<string, CellPlan>();
  for (const [name, label] of column) {
    const cell = layout.requireCell(prefix, label, natural, location);
    if (cell.kind === 'fault') return cell;
    cells.set(name, cell);
  }
  return cells;
}

export function planSelect(
  planning: Planning,
  parent: Parent,
  mapping: SelectMapping,
  isCollection: boolean,
): SelectPlan | FaultPlan {
  const parameter = planParameter(planning, parent, mapping);
  if ('kind' in parameter && parameter.kind === 'fault') return parameter;
  const isArgument = parent.resultMap.constructorArgs.includes(mapping);
  const isNeededFirst = isArgument && parent.type.resultClass !== undefined;
  return { kind: 'select', isCollection, isLazy: mapping.isLazy && !isArgument, isNeededFirst, mapping, parameter };
}
