import type { ColumnMapping } from '../model/statement.js';
import { fieldKind } from '../model/values/built-in-types.js';
import type { CellPlan, FaultPlan } from './plan.js';
import type { Parent, Planning } from './planning.js';
import type { Target } from './property-names.js';

/** The cell of an `<id>`, `<result>` or `<arg>`. */
export function planCell(
  { env, layout }: Planning,
  { prefix, type }: Parent,
  mapping: ColumnMapping,
  target: Target | undefined,
): CellPlan | FaultPlan {
  const valueType = env.types.valueType(mapping, target?.fieldType);
  const cell = layout.requireCell(prefix, mapping.column ?? '', valueType, mapping.location);
  const isTyped = (mapping.typeHandler ?? mapping.javaType ?? target?.fieldType) !== undefined;
  if (cell.kind === 'fault' || isTyped || type.style === 'map') return cell;
  const scalar = fieldKind(mapping.jdbcType, layout.columns[cell.column]?.kind ?? 'dynamic');
  return scalar ? { ...cell, type: { kind: 'scalar', scalar } } : cell;
}
