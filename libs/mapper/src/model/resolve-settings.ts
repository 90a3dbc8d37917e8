import { didYouMean } from '../base/suggest.js';
import { TybatisError } from '../base/tybatis-error.js';
import type { Logger } from '../base/logger.js';
import { defaultSettings, type Settings } from './settings.js';

/** MyBatis settings, current and obsolete, that steer Java machinery. */
export const meaninglessSettings = [
  'aggressiveLazyLoading',
  'argNameBasedConstructorAutoMapping',
  'configurationFactory',
  'defaultFetchSize',
  'defaultResultSetType',
  'defaultScriptingLanguage',
  'defaultSqlProviderType',
  'jdbcTypeForNull',
  'lazyLoadTriggerMethods',
  'logImpl',
  'logPrefix',
  'multipleResultSetsEnabled',
  'proxyFactory',
  'safeResultHandlerEnabled',
  'safeRowBoundsEnabled',
  'useActualParamName',
  'vfsImpl',
] as const;

export type SettingsOptions = Partial<Settings> & Partial<Record<(typeof meaninglessSettings)[number], unknown>>;

interface SettingReader {
  readonly expected: string;
  /** Undefined for a value that will not do. Text is accepted, as configuration files hold nothing else. */
  read(value: unknown): unknown;
}

const flag: SettingReader = {
  expected: 'true or false',
  read: (value) => [true, false].find((choice) => String(choice) === String(value).trim().toLowerCase()),
};

const amount: SettingReader = {
  expected: 'a number from 0 to 2000000',
  read(value) {
    const number = typeof value === 'string' && value.trim() !== '' ? Number(value) : value;
    return typeof number === 'number' && number >= 0 && number <= 2_000_000 ? number : undefined;
  },
};

function oneOf(...choices: string[]): SettingReader {
  return {
    expected: `one of ${choices.join(', ')}`,
    read: (value) => choices.find((choice) => choice.toLowerCase() === String(value).trim().toLowerCase()),
  };
}

const readers: Record<keyof Settings, SettingReader> = {
  cacheEnabled: flag,
  lazyLoadingEnabled: flag,
  useColumnLabel: flag,
  useGeneratedKeys: flag,
  autoMappingBehavior: oneOf('NONE', 'PARTIAL', 'FULL'),
  autoMappingUnknownColumnBehavior: oneOf('NONE', 'WARNING', 'FAILING'),
  defaultExecutorType: oneOf('SIMPLE', 'REUSE', 'BATCH'),
  defaultStatementTimeout: amount,
  mapUnderscoreToCamelCase: flag,
  localCacheScope: oneOf('SESSION', 'STATEMENT'),
  callSettersOnNulls: flag,
  returnInstanceForEmptyRow: flag,
  shrinkWhitespacesInSql: flag,
  nullableOnForEach: flag,
  defaultEnumTypeHandler: { expected: 'a name', read: (value) => (typeof value === 'string' ? value : undefined) },
  substitution: oneOf('safe', 'raw'),
  strictParameters: flag,
  guardEmptyWhere: flag,
  bigint: oneOf('auto', 'number', 'string', 'bigint'),
  batchNestedSelects: flag,
  slowStatementMs: amount,
};

export function resolveSettings(given: object | undefined, logger: Logger): Settings {
  const settings: Record<string, unknown> = { ...defaultSettings };
  const ignored: string[] = [];
  const problems: string[] = [];
  for (const [name, value] of Object.entries(given ?? {})) {
    if (value === undefined) continue;
    if (Object.hasOwn(readers, name)) {
      const reader = readers[name as keyof Settings];
      settings[name] = reader.read(value);
      if (settings[name] === undefined) problems.push(`the setting ${name} must be ${reader.expected}`);
    } else if ((meaninglessSettings as readonly string[]).includes(name)) {
      ignored.push(name);
    } else {
      const known = [...Object.keys(readers), ...meaninglessSettings];
      problems.push(`there is no setting "${name}"${didYouMean(name, known)}`);
    }
  }
  if (problems.length > 0) throw new TybatisError('INVALID_CONFIG', problems.join('\n'));
  if (ignored.length > 0) {
    logger.warn({ settings: ignored }, `These settings mean nothing in Node and are ignored: ${ignored.join(', ')}`);
  }
  return settings as unknown as Settings;
}
