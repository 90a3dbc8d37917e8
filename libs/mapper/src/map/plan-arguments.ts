import type { Mapping } from '../model/statement.js';
import { argumentTargets } from './argument-names.js';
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
  const targets = argumentTargets(planning, parent);
  const planned = constructorArgs.map((mapping, position) => {
    const target = targets[position];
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

/** The mapping that fills the property of this name, if the result map has one. */
function mappingOf({ resultMap }: Parent, name: string | undefined): Mapping | undefined {
  return name === undefined ? undefined : resultMap.mappings.find(({ property }) => property === name);
}

/**
 * For each parameter the column that is mapped to its name, or else has its name. Where names fail and do not
 * contradict it, the columns in their order.
 */
function columnsForParameters({ layout, names }: Planning, parent: Parent): (LabelledColumn | undefined)[] {
  const { type, prefix, resultMap, ancestors } = parent;
  const columns = layout.under(prefix);
  const count = type.requiredArguments;
  const byName = type.parameters.map((name) => {
    const mapping = mappingOf(parent, name);
    if (!mapping) return columns.find(({ label }) => names.forLabel(type, label, false)?.path[0].name === name);
    const mapped = mapping.source === 'column' ? layout.find(prefix, mapping.column) : undefined;
    return columns.find(({ column }) => column === mapped);
  });
  const hasMappings = resultMap.mappings.length > 0;
  // A lone parameter that becomes no field is most likely an optional object of initial values.
  const mayBeOptions = count === 1 && byName.length === 0 && (columns.length > 1 || hasMappings);
  // The first columns of a joined row are the parent's.
  const sharesColumns = hasMappings && ancestors.at(-1)?.prefix === prefix;
  const fitsOrder = byName.every((found, position) => {
    if (!found && mappingOf(parent, type.parameters[position])) return position >= count;
    const place = found ? columns.indexOf(found) : position;
    return position < count ? place === position : place >= count;
  });
  return fitsOrder && columns.length >= count && !mayBeOptions && !sharesColumns
    ? [...columns.slice(0, count), ...byName.slice(count)]
    : byName;
}

function automaticArguments(planning: Planning, parent: Parent): Arguments {
  const { env, names } = planning;
  const { type, resultMap } = parent;
  const found = columnsForParameters(planning, parent);
  const targets = type.parameters.map((name) => names.named(type, name));
  const args = found.map((labelled, position) => {
    if (!labelled) return undefined;
    const [target, mapping] = [targets[position], mappingOf(parent, type.parameters[position])];
    if (mapping?.source === 'column') return planCell(planning, parent, mapping, target);
    return cellPlan(labelled.column, env.types.valueType({}, target?.fieldType), resultMap.location);
  });
  const columns = found.flatMap((labelled) => labelled?.column ?? []);
  if (columns.length === 0) return noArguments;
  return { args, properties: [], targets: targets.flatMap((target) => target ?? []), columns };
}

export function planArguments(planning: Planning, parent: Parent): Arguments {
  const { resultMap, type } = parent;
  if (resultMap.constructorArgs.length > 0) return declaredArguments(planning, parent);
  const isAutomatic = type.requiredArguments > 0 && autoMaps(planning.env, resultMap, false);
  return isAutomatic ? automaticArguments(planning, parent) : noArguments;
}
