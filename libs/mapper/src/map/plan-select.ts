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
  // A key is read as the type that the nested select will write it as.
  const [{ types }, { parameterType }] = [env, statement];
  if (typeof column === 'string') {
    const type = types.resultType(parameterType);
    const isKeyType = type.kind === 'scalar' || (type.kind === 'handler' && types.isEnum(parameterType));
    return layout.requireCell(prefix, column, isKeyType ? type : natural, location);
  }
  const cells = new Map<string, CellPlan>();
  for (const [name, label] of column) {
    const cell = layout.requireCell(prefix, label, types.valueType({}, types.typeAt(parameterType, [name])), location);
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
