import type {
  CacheDefinition,
  ParameterDefinition,
  StatementKind,
  TypeReference,
  ValueTyping,
} from './mapper-definition.js';
import type { SqlNode, SqlProvider } from './sql-node.js';
import type { TableMethod } from './table.js';
import type { Fault, SourceLocation } from '../base/tybatis-error.js';

interface MappingBase extends ValueTyping {
  /** May be dotted. Absent for an unnamed constructor argument, or the one value of a scalar collection. */
  readonly property: string | undefined;
  readonly isId: boolean;
  readonly location: SourceLocation;
}

export interface ColumnMapping extends MappingBase {
  readonly source: 'column';
  /** Absent when the element names none. */
  readonly column: string | undefined;
}

/** A nested object or list read from the same rows. */
export interface JoinMapping extends MappingBase {
  readonly source: 'join';
  readonly isCollection: boolean;
  readonly resultMap: ResultMap;
  readonly column: string | undefined;
  readonly columnPrefix: string | undefined;
  readonly notNullColumns: readonly string[];
}

export interface SelectMapping extends MappingBase {
  readonly source: 'select';
  readonly isCollection: boolean;
  readonly statement: Statement;
  /** The column whose value is the parameter, or the column for each of its properties. */
  readonly column: string | ReadonlyMap<string, string>;
  readonly columnPrefix: string | undefined;
  /** From `fetchType`, else the setting `lazyLoadingEnabled`. */
  readonly isLazy: boolean;
}

/** A nested object or list read from a later result set of the same call. */
export interface ResultSetMapping extends MappingBase {
  readonly source: 'resultSet';
  readonly isCollection: boolean;
  readonly resultMap: ResultMap;
  readonly resultSet: string;
  readonly columns: readonly string[];
  readonly foreignColumns: readonly string[];
}

export type Mapping = ColumnMapping | JoinMapping | SelectMapping | ResultSetMapping;

export interface Discriminator extends ValueTyping {
  readonly column: string;
  readonly cases: ReadonlyMap<string, ResultMap>;
}

/** With `extends` merged in and references resolved, so maps and statements can form cycles. */
export interface ResultMap {
  readonly id: string;
  readonly type: TypeReference | undefined;
  readonly autoMapping: boolean | undefined;
  readonly constructorArgs: readonly Mapping[];
  readonly mappings: readonly Mapping[];
  readonly discriminator: Discriminator | undefined;
  readonly location: SourceLocation;
}

export interface NamespaceCache extends CacheDefinition {
  /** The namespace that holds the `<cache>`, which differs from the statement's after a `<cache-ref>`. */
  readonly namespace: string;
}

export interface KeyTargets {
  readonly properties: readonly string[];
  readonly columns: readonly string[];
}

export interface SelectKey extends KeyTargets {
  readonly statement: Statement;
  readonly order: 'BEFORE' | 'AFTER';
}

/** A statement with its includes expanded, its references resolved and the settings' defaults applied. */
export interface Statement {
  /** With its namespace. */
  readonly id: string;
  readonly namespace: string;
  readonly kind: StatementKind;
  readonly body: readonly SqlNode[] | SqlProvider;
  readonly parameterType: string | undefined;
  readonly parameterMap: readonly ParameterDefinition[] | undefined;
  /** One for each result set. A `resultType` is a map with no mappings. Empty when the statement names neither. */
  readonly resultMaps: readonly ResultMap[];
  /** The result map that an OUT parameter names, which is known only once the statement is rendered. */
  readonly findResultMap: (reference: string) => ResultMap | undefined;
  readonly resultSets: readonly string[];
  readonly resultOrdered: boolean;
  readonly statementType: 'STATEMENT' | 'PREPARED' | 'CALLABLE';
  readonly timeoutMs: number | undefined;
  /** Absent when the namespace has none or the setting `cacheEnabled` is off. */
  readonly cache: NamespaceCache | undefined;
  readonly useCache: boolean;
  readonly flushCache: boolean;
  readonly affectData: boolean;
  /** Present when generated keys are on, a `keyProperty` is named and there is no `selectKey`. */
  readonly generatedKeys: KeyTargets | undefined;
  readonly selectKey: SelectKey | undefined;
  /** Present when `tableMethods` made it. */
  readonly tableMethod?: TableMethod;
  readonly location: SourceLocation;
}

export interface LinkedMappers {
  readonly statements: ReadonlyMap<string, Statement>;
  readonly resultMaps: ReadonlyMap<string, ResultMap>;
  /** What MyBatis would only fail on when a call reaches it, and so did not stop loading. */
  readonly toleratedFaults: readonly Fault[];
  /** By full id, or by a short id that only one namespace has. Throws UNKNOWN_STATEMENT with the nearest name. */
  statement(id: string): Statement;
}
