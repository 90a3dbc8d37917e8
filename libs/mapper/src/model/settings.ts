/** MyBatis's settings under its names and defaults, followed by those that only tybatis has. */
export interface Settings {
  readonly cacheEnabled: boolean;
  readonly lazyLoadingEnabled: boolean;
  readonly useColumnLabel: boolean;
  readonly useGeneratedKeys: boolean;
  readonly autoMappingBehavior: 'NONE' | 'PARTIAL' | 'FULL';
  readonly autoMappingUnknownColumnBehavior: 'NONE' | 'WARNING' | 'FAILING';
  readonly defaultExecutorType: 'SIMPLE' | 'REUSE' | 'BATCH';
  /** In seconds. */
  readonly defaultStatementTimeout: number | undefined;
  readonly mapUnderscoreToCamelCase: boolean;
  readonly localCacheScope: 'SESSION' | 'STATEMENT';
  readonly callSettersOnNulls: boolean;
  readonly returnInstanceForEmptyRow: boolean;
  readonly shrinkWhitespacesInSql: boolean;
  readonly nullableOnForEach: boolean;
  readonly defaultEnumTypeHandler: string | undefined;

  /** `raw` pastes any text for `${}`, as MyBatis does. */
  readonly substitution: 'safe' | 'raw';
  /** A `#{}` whose key is missing is an error instead of NULL. */
  readonly strictParameters: boolean;
  /** Refuse an UPDATE or DELETE whose `<where>` came out empty. */
  readonly guardEmptyWhere: boolean;
  /** `auto` gives a number while that is exact, and a string beyond. */
  readonly bigint: 'auto' | 'number' | 'string' | 'bigint';
  /** Run a nested select once for all parents where that provably gives the same rows. */
  readonly batchNestedSelects: boolean;
  /** Statements slower than this many milliseconds are logged as warnings. */
  readonly slowStatementMs: number | undefined;
}

export const defaultSettings: Settings = {
  cacheEnabled: true,
  lazyLoadingEnabled: false,
  useColumnLabel: true,
  useGeneratedKeys: false,
  autoMappingBehavior: 'PARTIAL',
  autoMappingUnknownColumnBehavior: 'NONE',
  defaultExecutorType: 'SIMPLE',
  defaultStatementTimeout: undefined,
  mapUnderscoreToCamelCase: false,
  localCacheScope: 'SESSION',
  callSettersOnNulls: false,
  returnInstanceForEmptyRow: false,
  shrinkWhitespacesInSql: false,
  nullableOnForEach: false,
  defaultEnumTypeHandler: undefined,
  substitution: 'safe',
  strictParameters: false,
  guardEmptyWhere: false,
  bigint: 'auto',
  batchNestedSelects: true,
  slowStatementMs: undefined,
};
