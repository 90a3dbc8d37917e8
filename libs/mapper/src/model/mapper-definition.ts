import type { SourceLocation } from '../base/tybatis-error.js';
import type { SqlNode, SqlProvider } from './sql-node.js';
import type { TableMethodDefinition } from './table.js';

export type StatementKind = 'select' | 'insert' | 'update' | 'delete';

export type StatementType = 'STATEMENT' | 'PREPARED' | 'CALLABLE';

export type ResultClass = new (...args: never[]) => object;

/** An alias or Java class name, or, from a mapper in code, the class itself. */
export type TypeReference = string | ResultClass;

/** How one value crosses between JavaScript and SQL. */
export interface ValueTyping {
  readonly javaType?: string;
  readonly jdbcType?: string;
  readonly typeHandler?: string;
}

/** `<id>`, `<result>`, `<idArg>`, `<arg>`, `<association>` or `<collection>`. */
export interface MappingDefinition extends ValueTyping {
  readonly kind: 'result' | 'association' | 'collection';
  readonly isId?: boolean;
  /** For a constructor argument, its `name`. */
  readonly property?: string;
  /** A column, or `{param=column, ...}` for a nested select. */
  readonly column?: string;
  readonly select?: string;
  /** A reference, or the map written inside the element. */
  readonly resultMap?: string | ResultMapDefinition;
  readonly columnPrefix?: string;
  readonly notNullColumn?: string;
  readonly fetchType?: 'lazy' | 'eager';
  readonly resultSet?: string;
  readonly foreignColumn?: string;
  readonly location: SourceLocation;
}

export interface DiscriminatorDefinition extends ValueTyping {
  readonly column: string;
  readonly cases: readonly {
    readonly value: string;
    readonly resultMap: string | ResultMapDefinition;
    readonly location: SourceLocation;
  }[];
  readonly location: SourceLocation;
}

export interface ResultMapDefinition {
  /** Absent for a map written inside another element. */
  readonly id?: string;
  readonly type?: TypeReference;
  readonly extends?: string;
  readonly autoMapping?: boolean;
  readonly constructorArgs: readonly MappingDefinition[];
  readonly mappings: readonly MappingDefinition[];
  readonly discriminator?: DiscriminatorDefinition;
  readonly location: SourceLocation;
}

export interface SelectKeyDefinition {
  readonly body: readonly SqlNode[];
  readonly keyProperty: string;
  readonly keyColumn?: string;
  readonly order: 'BEFORE' | 'AFTER';
  readonly resultType?: TypeReference;
  readonly statementType?: StatementType;
  readonly databaseId?: string;
  readonly location: SourceLocation;
}

export interface StatementDefinition {
  readonly id: string;
  readonly kind: StatementKind;
  readonly body: readonly SqlNode[] | SqlProvider;
  readonly databaseId?: string;
  readonly parameterType?: string;
  readonly parameterMap?: string;
  readonly resultType?: TypeReference;
  /** References, separated by commas for several result sets, or a map of the statement's own. */
  readonly resultMap?: string | ResultMapDefinition;
  readonly resultSets?: string;
  readonly resultOrdered?: boolean;
  readonly statementType?: StatementType;
  /** In seconds. */
  readonly timeout?: number;
  readonly useCache?: boolean;
  readonly flushCache?: boolean;
  readonly affectData?: boolean;
  readonly useGeneratedKeys?: boolean;
  readonly keyProperty?: string;
  readonly keyColumn?: string;
  readonly selectKeys?: readonly SelectKeyDefinition[];
  /** It was not written for MyBatis, so no fault in it needs to be tolerated. */
  readonly isInCode?: boolean;
  /** Linking writes the body of such a statement. */
  readonly tableMethod?: TableMethodDefinition;
  readonly location: SourceLocation;
}

export interface FragmentDefinition {
  readonly id: string;
  readonly databaseId?: string;
  readonly body: readonly SqlNode[];
  readonly location: SourceLocation;
}

/** A `#{}` with its options, or a `<parameter>` of a `<parameterMap>`. */
export interface ParameterDefinition extends ValueTyping {
  readonly property: string;
  readonly mode?: 'IN' | 'OUT' | 'INOUT';
  readonly numericScale?: number;
  /** Maps the rows of an OUT cursor. */
  readonly resultMap?: string;
}

export interface ParameterMapDefinition {
  readonly id: string;
  readonly parameters: readonly ParameterDefinition[];
  readonly location: SourceLocation;
}

export interface CacheDefinition {
  readonly eviction?: 'LRU' | 'FIFO' | 'SOFT' | 'WEAK';
  /** In milliseconds. */
  readonly flushInterval?: number;
  readonly size?: number;
  readonly readOnly?: boolean;
  readonly blocking?: boolean;
}

/** A method of a mapper in code that has no SQL of its own. Linking checks that the statement exists. */
export interface StatementReference {
  readonly id: string;
  readonly kind: StatementKind;
  readonly location: SourceLocation;
}

/** What an XML file, `defineMapper` and a decorated class all become. Several may share a namespace. */
export interface MapperDefinition {
  readonly namespace: string;
  readonly statements: readonly StatementDefinition[];
  readonly references: readonly StatementReference[];
  readonly fragments: readonly FragmentDefinition[];
  readonly resultMaps: readonly ResultMapDefinition[];
  readonly parameterMaps: readonly ParameterMapDefinition[];
  readonly cache?: CacheDefinition & { readonly location: SourceLocation };
  readonly cacheRef?: { readonly namespace: string; readonly location: SourceLocation };
  readonly location: SourceLocation;
}
