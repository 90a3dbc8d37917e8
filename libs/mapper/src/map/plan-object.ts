import type { JoinMapping, Mapping } from '../model/statement.js';
import { cellPlan } from './layout.js';
import { fault, type FaultPlan, type ObjectPlan, type PropertyPlan, type PropertySource, type RowKey } from './plan.js';
import { planArguments, type Arguments } from './plan-arguments.js';
import { planCell } from './plan-cell.js';
import { planSelect } from './plan-select.js';
import { autoMaps, prefixOf, unmappedColumns, type Parent, type Planning } from './planning.js';
import type { Target } from './property-names.js';
import { isRecursive } from './result-map-graph.js';

function planJoin(
  planning: Planning,
  parent: Parent,
  mapping: JoinMapping,
  target: Target,
  isCollection: boolean,
): PropertySource {
  const { resultMap, columnPrefix, location } = mapping;
  const isAncestor = [...parent.ancestors, parent].some((ancestor) => ancestor.resultMap === resultMap);
  if (isAncestor && !columnPrefix) return { kind: 'ancestor', isCollection, resultMap };
  const row = planning.nested(parent, mapping, target.fieldType, true);
  const notNullColumns = row
    ? planning.layout.require(prefixOf(parent, mapping), mapping.notNullColumns, location)
    : [];
  return Array.isArray(notNullColumns) ? { kind: 'join', isCollection, row, notNullColumns } : notNullColumns;
}

/** Undefined for a mapping whose column was not selected. */
function sourceOf(planning: Planning, parent: Parent, mapping: Mapping, target: Target): PropertySource | undefined {
  const { env, layout } = planning;
  const { prefix } = parent;
  if (mapping.source === 'column') {
    return layout.find(prefix, mapping.column) === undefined ? undefined : planCell(planning, parent, mapping, target);
  }
  const isCollection = mapping.isCollection || env.types.isList(target.fieldType);
  if (mapping.source === 'join') {
    return parent.mergesRows ? planJoin(planning, parent, mapping, target, isCollection) : undefined;
  }
  if (mapping.source === 'select') {
    const hasNoKey = typeof mapping.column === 'string' && layout.find(prefix, mapping.column) === undefined;
    return hasNoKey ? undefined : planSelect(planning, parent, mapping, isCollection);
  }
  const columns = layout.require(prefix, mapping.columns, mapping.location);
  return Array.isArray(columns) ? { kind: 'resultSet', isCollection, mapping, columns } : columns;
}

/** Java finds a bean's property in any letter case, so names that differ only in that are one. */
function pathText({ type }: Parent, { path }: Target): string {
  const text = `${path.map(({ name }) => name).join('.')}.`;
  return type.style === 'map' ? text : text.toLowerCase();
}

function autoMapped(
  { env, layout, names }: Planning,
  parent: Parent,
  taken: Pick<Arguments, 'targets' | 'columns'>,
): { properties: PropertyPlan[]; unknownColumns: string[] } {
  const properties: PropertyPlan[] = [];
  const unknownColumns: string[] = [];
  if (!autoMaps(env, parent.resultMap, parent.mergesRows)) return { properties, unknownColumns };
  const mapped = taken.targets.map((target) => pathText(parent, target));
  for (const { label, column } of unmappedColumns(layout, parent)) {
    if (taken.columns.includes(column)) continue;
    // Beside a column `a`, the label `a.b` has no object to go into.
    const mayNest = layout.find(parent.prefix, label.split('.')[0]) === undefined;
    const target = names.forLabel(parent.type, label, mayNest);
    const text = target && pathText(parent, target);
    if (text !== undefined && mapped.some((path) => path.startsWith(text))) continue;
    const type = env.types.resultType(target?.fieldType);
    if (target === undefined || (type.kind === 'object' && type.resultClass)) {
      unknownColumns.push(parent.prefix.toLowerCase() + label);
    } else {
      const source = cellPlan(column, env.types.valueType({}, target.fieldType), parent.resultMap.location);
      properties.push({ path: target.path, source });
    }
  }
  return { properties, unknownColumns };
}

/**
 * Marks the nested selects that must run before the row is mapped, because they decide whether it gives an object.
 *
 * A row whose properties are all null gives null, not an empty object. Take a loan with a nullable `note` and a `book`
 * that is selected by `book_id`: where `note` is NULL, the loan is null exactly when that select finds no book. An id
 * column or a NOT NULL column settles the question, so then nothing is marked. A recursive select is never marked,
 * since it could wait for its own result.
 */
function withDecidingSelects(
  { layout }: Planning,
  { resultMap, prefix }: Parent,
  properties: PropertyPlan[],
): PropertyPlan[] {
  const hasId = resultMap.mappings.some(
    (mapping) => mapping.isId && mapping.source === 'column' && layout.find(prefix, mapping.column) !== undefined,
  );
  const hasValue = properties.some(
    ({ source }) => source.kind === 'cell' && !layout.columns[source.column]?.isNullable,
  );
  if (hasId || hasValue) return properties;
  return properties.map(({ path, source }) => {
    const decides = source.kind === 'select' && !source.isCollection && !source.isLazy && !isRecursive(source.mapping);
    return { path, source: decides ? { ...source, isNeededFirst: true } : source };
  });
}

export function unknownColumnsText({
  resultMap,
  unknownColumns,
}: Pick<ObjectPlan, 'resultMap' | 'unknownColumns'>): string {
  const typeName = typeof resultMap.type === 'function' ? resultMap.type.name : (resultMap.type ?? resultMap.id);
  return `${typeName} has no field for the column ${unknownColumns.map((label) => `"${label}"`).join(', ')}`;
}

export function planObject(planning: Planning, parent: Parent, key: RowKey): ObjectPlan | FaultPlan {
  const { resultMap, prefix, type } = parent;
  const { settings } = planning.env;
  const given = planArguments(planning, parent);
  const targets = [...given.targets];
  const declared = [...given.properties];
  for (const mapping of resultMap.mappings) {
    if (mapping.property === undefined) continue;
    const target = planning.names.named(type, mapping.property);
    if (!target) return fault(`the property "${mapping.property}" would change what objects inherit`, mapping.location);
    targets.push(target);
    const source = sourceOf(planning, parent, mapping, target);
    if (source) declared.push({ path: target.path, source });
  }
  const { properties: automatic, unknownColumns } = autoMapped(planning, parent, { targets, columns: given.columns });
  if (unknownColumns.length > 0 && settings.autoMappingUnknownColumnBehavior === 'FAILING') {
    return fault(unknownColumnsText({ resultMap, unknownColumns }), resultMap.location);
  }
  const { args } = given;
  const needsArgument =
    resultMap.constructorArgs.length > 0 || (args.length > 0 && !settings.returnInstanceForEmptyRow);
  const all = [...declared, ...automatic];
  const properties = args.length > 0 ? all : withDecidingSelects(planning, parent, all);
  return { kind: 'object', resultMap, prefix, key, type, args, needsArgument, properties, unknownColumns };
}
