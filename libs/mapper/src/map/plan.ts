import type { ResultClass } from '../model/mapper-definition.js';
import type { ErrorCode } from '../base/codes.js';
import type { SourceLocation } from '../base/tybatis-error.js';
import type { ResultMap, ResultSetMapping, SelectMapping } from '../model/statement.js';
import type { ObjectType } from '../model/values/object-type.js';
import type { ValueType } from '../model/values/type-registry.js';

/** One column, by its position, and the conversion of its values. */
export interface CellPlan {
  readonly kind: 'cell';
  readonly column: number;
  readonly type: Exclude<ValueType, { kind: 'missing' }>;
}

/** Fails when a row reaches it, so that a discriminator case which no row takes harms nobody. */
export interface FaultPlan {
  readonly kind: 'fault';
  readonly code: ErrorCode;
  readonly reason: string;
  readonly location: SourceLocation | undefined;
}

/** Rows of one parent that agree in these columns are one result. */
export interface RowKey {
  /** Empty when every row is a result of its own. */
  readonly columns: readonly number[];
  /** Whether rows that are NULL in all of them are one result too. */
  readonly mergesNulls: boolean;
}

interface ResultPlanBase {
  readonly resultMap: ResultMap;
  /** The column prefixes down to here, joined, in upper case. */
  readonly prefix: string;
  readonly key: RowKey;
}

export interface ScalarPlan extends ResultPlanBase {
  readonly kind: 'scalar';
  readonly cell: CellPlan;
}

export interface ObjectPlan extends ResultPlanBase {
  readonly kind: 'object';
  readonly type: ObjectType;
  /** In the constructor's order. Those that a plain object shows are the sources of `properties` too. */
  readonly args: readonly (ArgumentSource | undefined)[];
  /** There is no object when all of `args` are null. */
  readonly needsArgument: boolean;
  /** In the order in which they are set: of two with one path, the later wins unless it is null. */
  readonly properties: readonly PropertyPlan[];
  /** The labels for which auto-mapping found no field. */
  readonly unknownColumns: readonly string[];
}

/** A discriminator. */
export interface ChoicePlan {
  readonly kind: 'choice';
  readonly cell: CellPlan;
  readonly cases: ReadonlyMap<string, RowPlan>;
  readonly otherwise: RowPlan;
}

export type RowPlan = ScalarPlan | ObjectPlan | ChoicePlan | FaultPlan;

export interface JoinPlan {
  readonly kind: 'join';
  readonly isCollection: boolean;
  /** Undefined when no column has the prefix, so that the property stays null or empty. */
  readonly row: RowPlan | undefined;
  /** If there are any, a row has a child only when one of them is not NULL. */
  readonly notNullColumns: readonly number[];
}

/** A reference back to the nearest enclosing object that `resultMap` made. */
export interface AncestorPlan {
  readonly kind: 'ancestor';
  readonly isCollection: boolean;
  readonly resultMap: ResultMap;
}

export interface SelectPlan {
  readonly kind: 'select';
  readonly isCollection: boolean;
  readonly isLazy: boolean;
  /** A class's constructor takes the result, or it decides whether there is an object: it is loaded before the rows are mapped. */
  readonly isNeededFirst: boolean;
  readonly mapping: SelectMapping;
  /** The parameter, or each of its properties. */
  readonly parameter: CellPlan | ReadonlyMap<string, CellPlan>;
}

export interface ResultSetPlan {
  readonly kind: 'resultSet';
  readonly isCollection: boolean;
  readonly mapping: ResultSetMapping;
  readonly columns: readonly number[];
}

/** A `RowPlan` here is a constructor argument that is built from the parent's first row alone. */
export type ArgumentSource = CellPlan | SelectPlan | RowPlan;

export type PropertySource = ArgumentSource | JoinPlan | AncestorPlan | ResultSetPlan;

export interface PathStep {
  readonly name: string;
  readonly isAccessor: boolean;
  /** What to create when a longer path goes through this step; a plain object without one. */
  readonly resultClass: ResultClass | undefined;
}

export interface PropertyPlan {
  /** Several steps for a dotted property. */
  readonly path: readonly [PathStep, ...PathStep[]];
  readonly source: PropertySource;
}

/** What becomes of the rows of one column layout under one result map. */
export interface RowsPlan {
  readonly root: RowPlan;
  /** The result map has joins, so that several rows can be one result. */
  readonly mergesRows: boolean;
}

export function fault(reason: string, location: SourceLocation, code: ErrorCode = 'MAPPING_FAILED'): FaultPlan {
  return { kind: 'fault', code, reason, location };
}

function partsOf(plan: PropertySource): (PropertySource | undefined)[] {
  if (plan.kind === 'choice') return [...plan.cases.values(), plan.otherwise];
  if (plan.kind === 'object') return [...plan.args, ...plan.properties.map(({ source }) => source)];
  return plan.kind === 'join' ? [plan.row] : [];
}

/** A plan and everything below it. */
export function allParts(root: RowPlan): PropertySource[] {
  const parts = new Set<PropertySource>([root]);
  for (const part of parts) for (const next of partsOf(part)) if (next) parts.add(next);
  return [...parts];
}
