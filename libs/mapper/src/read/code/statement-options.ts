import type { CacheDefinition, StatementType, TypeReference, ValueTyping } from '../../model/mapper-definition.js';

/** SQL, a `<script>` with dynamic SQL, or a provider that writes either for each call. */
export type Sql<Params = never> = string | ((params: Params) => string | { toString(): string });

type PropertyOf<Row> = unknown extends Row
  ? string
  : (keyof NonNullable<Row> & string) | `${keyof NonNullable<Row> & string}.${string}`;

/** MyBatis's `@One` and `@Many`: a nested select, or a result map read from the joined columns. */
export interface NestedResult {
  readonly select?: string;
  readonly fetchType?: 'lazy' | 'eager';
  readonly resultMap?: string | ResultMapOptions;
  readonly columnPrefix?: string;
  readonly notNullColumn?: string;
  readonly resultSet?: string;
  readonly foreignColumn?: string;
}

/** MyBatis's `@Result` and `@Arg`. */
export interface ResultOptions<Row = unknown> extends ValueTyping {
  readonly property?: PropertyOf<Row>;
  /** Default: the property's name. For a nested select it can be `{parameter=column, ...}`. */
  readonly column?: string;
  readonly id?: boolean;
  readonly one?: NestedResult;
  readonly many?: NestedResult;
}

export interface DiscriminatorOptions extends ValueTyping {
  readonly column: string;
  /** By the column's value. */
  readonly cases: Readonly<Record<string, string | ResultMapOptions>>;
}

/** A `<resultMap>`, written in code. */
export interface ResultMapOptions<Row = unknown> {
  readonly type?: TypeReference;
  readonly extends?: string;
  readonly autoMapping?: boolean;
  readonly constructorArgs?: readonly ResultOptions[];
  readonly results?: readonly ResultOptions<Row>[];
  readonly discriminator?: DiscriminatorOptions;
}

export interface SelectKeyOptions {
  readonly statement: string;
  readonly keyProperty: string;
  readonly keyColumn?: string;
  /** Run before the write instead of after it. */
  readonly before?: boolean;
  readonly resultType?: TypeReference;
  readonly statementType?: StatementType;
  readonly databaseId?: string;
}

export interface StatementOptions<Params = never> {
  /** In seconds. */
  readonly timeout?: number;
  readonly flushCache?: boolean;
  readonly statementType?: StatementType;
  /** SQL that takes the place of the statement's own for these databases. */
  readonly byDatabaseId?: Readonly<Record<string, Sql<Params>>>;
}

export interface SelectOptions<Params = never, Row = unknown> extends StatementOptions<Params> {
  readonly resultType?: TypeReference;
  /** The id of a result map in code or XML, or a map of the statement's own. */
  readonly resultMap?: string | ResultMapOptions<Row>;
  /** Short for `resultMap: { results }`. */
  readonly results?: readonly ResultOptions<Row>[];
  readonly resultSets?: string;
  readonly resultOrdered?: boolean;
  readonly useCache?: boolean;
  readonly affectData?: boolean;
}

export interface WriteOptions<Params = never> extends StatementOptions<Params> {
  /** Where the generated key goes. Naming it turns `useGeneratedKeys` on. */
  readonly keyProperty?: string;
  readonly keyColumn?: string;
  readonly useGeneratedKeys?: boolean;
  /** Several, when each has a `databaseId`. */
  readonly selectKey?: SelectKeyOptions | readonly SelectKeyOptions[];
}

export interface MapperOptions {
  /** By id. XML mappers can use them too. */
  readonly resultMaps?: Readonly<Record<string, ResultMapOptions>>;
  /** By id, for `<include>`. */
  readonly fragments?: Readonly<Record<string, string>>;
  readonly cache?: boolean | CacheDefinition;
  /** The namespace whose cache this one shares. */
  readonly cacheRef?: string;
}
