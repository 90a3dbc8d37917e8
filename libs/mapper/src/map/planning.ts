import type { TypeReference } from '../model/mapper-definition.js';
import type { JoinMapping, ResultMap } from '../model/statement.js';
import type { Environment } from '../model/environment.js';
import type { ObjectType } from '../model/values/object-type.js';
import type { LabelledColumn, Layout } from './layout.js';
import type { RowPlan } from './plan.js';
import type { PropertyNames } from './property-names.js';
import { allMappings } from './result-map-graph.js';

/** An object whose properties are being planned. */
export interface Parent {
  /** The map that was named, and the one that its discriminator chose. */
  readonly named: ResultMap;
  readonly resultMap: ResultMap;
  readonly prefix: string;
  readonly type: ObjectType;
  /** False in a flat result and in a constructor argument, where one row is one object and joins are not followed. */
  readonly mergesRows: boolean;
  readonly ancestors: readonly Parent[];
}

/** What the parts of the planner share. */
export interface Planning {
  readonly env: Environment;
  readonly layout: Layout;
  readonly names: PropertyNames;
  /** Undefined when no column has the mapping's prefix. */
  nested(
    parent: Parent,
    mapping: JoinMapping,
    fieldType: TypeReference | undefined,
    mergesRows: boolean,
  ): RowPlan | undefined;
}

export function prefixOf(parent: Parent, mapping: JoinMapping): string {
  return parent.prefix + (mapping.columnPrefix ?? '').toUpperCase();
}

export function autoMaps({ settings }: Environment, resultMap: ResultMap, mergesRows: boolean): boolean {
  const behavior = settings.autoMappingBehavior;
  return resultMap.autoMapping ?? (mergesRows ? behavior === 'FULL' : behavior !== 'NONE');
}

/** As in MyBatis, a column counts as mapped when a `column` attribute names it alone. */
export function unmappedColumns(layout: Layout, { resultMap, prefix }: Parent): LabelledColumn[] {
  const mapped = allMappings(resultMap).map((mapping) => {
    const column = mapping.source === 'resultSet' ? mapping.columns.join() : mapping.column;
    return typeof column === 'string' ? layout.find(prefix, column) : undefined;
  });
  return layout.under(prefix).filter(({ column }) => !mapped.includes(column));
}
