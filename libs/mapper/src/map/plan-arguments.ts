import type { Mapping } from '../model/statement.js';
import { simpleName } from '../model/values/name-table.js';
import { cellPlan, type LabelledColumn } from './layout.js';
import { fault, type ArgumentSource, type PropertyPlan } from './plan.js';
import { planCell } from './plan-cell.js';
import { planSelect } from './plan-select.js';
import { autoMaps, type Parent, type Planning } from './planning.js';
import type { Target } from './property-names.js';

export interface Arguments {
  readonly args: readonly (ArgumentSource | undefined)[];
  /** The arguments that are set as properties, for want of a constructor that takes them. */
  readonly properties: readonly PropertyPlan[];
  /** The fields and columns that auto-mapping must leave alone. */
  readonly targets: readonly Target[];
  readonly columns: readonly number[];
}

const noArguments: Arguments = { args: [], properties: [], targets: [], columns: [] };

/** An argument with no name takes that of its parameter, and else that of its column or result map. */
function targetOf({ names }: Planning, { type }: Parent, mapping: Mapping, position: number): Target | undefined {
  const name = mapping.property ?? type.parameters[position];
  if (name !== undefined) return names.named(type, name);
  if (mapping.source === 'join') return names.forLabel(type, simpleName(mapping.resultMap.id));
  const hasColumn = mapping.source !== 'resultSet' && typeof mapping.column === 'string';
  return names.forLabel(type, hasColumn ? mapping.column : `arg${position}`);
}

function sourceOf(planning: Planning, parent: Parent, mapping: Mapping, target?: Target): ArgumentSource | undefined {
  if (mapping.source === 'column') return planCell(planning, parent, mapping, target);
  const isCollection = mapping.isCollection || planning.env.types.isList(target?.fieldType);
  if (mapping.source === 'select') return planSelect(planning, parent, mapping, isCollection);
  if (mapping.source === 'join' && !isCollection) return planning.nested(parent, mapping, target?.fieldType, false);
  return fault('a constructor argument cannot gather rows; use <collection>, or a nested select', mapping.location);
}

function declaredArguments(planning: Planning, parent: Parent): Arguments {
  const { constructorArgs } = parent.resultMap;
  const { resultClass, parameters, requiredArguments } = parent.type;
  const planned = constructorArgs.map((mapping, position) => {
    const target = targetOf(planning, parent, mapping, position);
    return { mapping, target, source: sourceOf(planning, parent, mapping, target) };
  });
  const isByName = constructorArgs.every(({ property }) => property !== undefined && parameters.includes(property));
  const ordered = isByName ? parameters.map((name) => planned.find((arg) => arg.mapping.property === name)) : planned;
  const takesArguments = resultClass !== undefined && requiredArguments + parameters.length > 0;
  return {
    args: ordered.map((arg) => arg?.source),
    properties: planned.flatMap(({ target, source }) =>
      target && source && !takesArguments ? [{ path: target.path, source }] : [],
    ),
    targets: planned.flatMap(({ target }) => target ?? []),
    columns: [],
  };
}

/** For each parameter the column of its name. Where names fail and do not contradict it, the columns in their order. */
function columnsForParameters({ layout, names }: Planning, { type, prefix }: Parent): (LabelledColumn | undefined)[] {
  const columns = layout.under(prefix);
  const count = type.requiredArguments;
  const byName = type.parameters.map((name) =>
    columns.find(({ label }) => names.forLabel(type, label, false)?.path[0].name === name),
  );
  // A lone parameter that becomes no field is most likely an optional object of initial values.
  const mayBeOptions = count === 1 && byName.length === 0 && columns.length > 1;
  const fitsOrder = byName.every((found, position) => {
    const place = found ? columns.indexOf(found) : position;
    return position < count ? place === position : place >= count;
  });
  return fitsOrder && columns.length >= count && !mayBeOptions
    ? [...columns.slice(0, count), ...byName.slice(count)]
    : byName;
}

function automaticArguments(planning: Planning, parent: Parent): Arguments {
  const { env, names } = planning;
  const found = columnsForParameters(planning, parent);
  const targets = parent.type.parameters.map((name) => names.named(parent.type, name));
  const args = found.map((labelled, position) => {
    const type = env.types.valueType({}, targets[position]?.fieldType);
    return labelled && cellPlan(labelled.column, type, parent.resultMap.location);
  });
  const columns = found.flatMap((labelled) => labelled?.column ?? []);
  if (columns.length === 0) return noArguments;
  return { args, properties: [], targets: targets.flatMap((target) => target ?? []), columns };
}

export function planArguments(planning: Planning, parent: Parent): Arguments {
  const { resultMap, type } = parent;
  if (resultMap.constructorArgs.length > 0) return declaredArguments(planning, parent);
  const isAutomatic = resultMap.mappings.length === 0 && autoMaps(planning.env, resultMap, false);
  return type.requiredArguments > 0 && isAutomatic ? automaticArguments(planning, parent) : noArguments;
}
