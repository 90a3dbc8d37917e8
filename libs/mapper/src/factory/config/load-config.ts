import { FaultList } from '../../read/fault-list.js';
import type { Variables } from '../../read/variables.js';
import type { DataSource } from '../../driver/driver.js';
import { refuseUnknownOptions } from '../../base/options.js';
import type { FactoryOptions } from '../factory-options.js';
import { pathOf } from '../../read/find-files.js';
import type { MapperSource } from '../../read/load-mappers.js';
import { defaultLogger, type Logger } from '../../base/logger.js';
import { resolveSettings } from '../../model/resolve-settings.js';
import { defaultSettings } from '../../model/settings.js';
import type { TypeAliases, TypeHandlers } from '../../model/values/type-registry.js';
import { conform, required } from '../../read/xml/grammar.js';
import { childElements, type Element } from '../../read/xml/parse-document.js';
import { readXmlFile } from '../../read/xml/read-file.js';
import { Classpath, defaultRoots } from './classpath.js';
import { entriesOf, type ConfigFile } from './config-file.js';
import { configGrammar } from './config-grammar.js';
import { readDatabaseId, readEnvironment } from './read-environment.js';
import { readMapperList } from './read-mapper-list.js';
import { readPlugins, type PluginsByName } from './read-plugins.js';
import { readProperties, withDefaults } from './read-properties.js';
import { readTypes } from './read-types.js';

/** What `loadMyBatisConfig` needs beside the file: all that Java would find on its classpath. */
export interface MyBatisConfigOptions {
  /** Makes the datasource from a URL, as `mysql` of tybatis/mysql does. Without it the options have no datasource. */
  readonly driver?: (url: string) => DataSource;
  /** The id of an `<environment>`. Default: the file's default. */
  readonly environment?: string;
  /** Win over the file's own properties. */
  readonly properties?: Readonly<Record<string, string | number | boolean | undefined>>;
  /** The folders in which a `resource` is looked for. */
  readonly classpath?: readonly (string | URL)[];
  /** The classes and handlers behind the file's Java names. */
  readonly typeAliases?: TypeAliases;
  readonly typeHandlers?: TypeHandlers;
  readonly plugins?: PluginsByName;
  /** Loaded as well as those that the file lists. */
  readonly mappers?: readonly MapperSource[];
  readonly logger?: Logger;
}

const optionNames = Object.keys({
  driver: true,
  environment: true,
  properties: true,
  classpath: true,
  typeAliases: true,
  typeHandlers: true,
  plugins: true,
  mappers: true,
  logger: true,
} satisfies Record<keyof MyBatisConfigOptions, true>);

function readRoot(file: string): Element {
  const faults = new FaultList();
  const root = faults.attempt({ file, line: 1 }, () => readXmlFile(file));
  if (root && root.name !== 'configuration') {
    faults.add(root.location, `the root element must be <configuration>, not <${root.name}>`);
  }
  faults.throwIfFatal('INVALID_CONFIG', 'the configuration');
  return root as Element;
}

/** The properties come first, since the rest of the file may use them. */
function openConfig(file: string, options: MyBatisConfigOptions): { config: ConfigFile; properties: Variables } {
  const root = readRoot(file);
  const faults = new FaultList();
  const classpath = new Classpath(options.classpath ? [options.classpath].flat().map(pathOf) : defaultRoots(file));
  const defined = Object.entries(options.properties ?? {}).filter(([, value]) => value != null);
  const given = new Map(defined.map(([name, value]) => [name, String(value)]));
  const [element] = childElements(root, 'properties');
  const properties = element ? readProperties(element, given, classpath, faults) : given;
  const variables = withDefaults(properties);
  conform(root, { grammar: configGrammar, variables, faults });
  return { config: { root, variables, classpath, faults, ignored: new Set() }, properties };
}

/** Each is checked here, where its line is known. The factory reports those that mean nothing in Node. */
function readSettings(config: ConfigFile): Record<string, string> {
  const silent: Logger = { ...defaultLogger, warn: () => undefined };
  const entries = entriesOf(config, 'settings', 'setting').map((element) => {
    const [name, value] = [required(element, 'name'), required(element, 'value')];
    config.faults.attempt(element.location, () => resolveSettings({ [name]: value }, silent));
    return [name, value] as const;
  });
  return Object.fromEntries(entries);
}

function readConfig(file: string, options: MyBatisConfigOptions): FactoryOptions {
  refuseUnknownOptions(options, optionNames, 'loadMyBatisConfig', 'INVALID_CONFIG');
  const { driver, typeAliases = {}, typeHandlers = {}, logger } = options;
  const { config, properties } = openConfig(file, options);
  const { root, faults, ignored } = config;
  const environment = readEnvironment(config, options.environment, driver !== undefined);
  const read: FactoryOptions = {
    settings: readSettings(config),
    variables: Object.fromEntries(properties),
    databaseId: readDatabaseId(config, environment.product),
    ...readTypes(config, { typeAliases, typeHandlers }, defaultSettings),
    plugins: readPlugins(config, options.plugins ?? {}),
    mappers: readMapperList(config, options.mappers ?? []),
    logger,
  };
  for (const { name } of childElements(root, 'objectFactory', 'objectWrapperFactory', 'reflectorFactory')) {
    ignored.add(`<${name}>`);
  }
  const { url, location } = environment;
  const dataSource = driver && url !== undefined ? faults.attempt(location, () => driver(url)) : undefined;
  faults.throwIfFatal('INVALID_CONFIG', 'the configuration');
  if (ignored.size > 0) {
    const list = [...ignored];
    (logger ?? defaultLogger).warn(
      { file, ignored: list },
      `These parts of ${file} have no effect: ${list.join('; ')}`,
    );
  }
  return dataSource ? { ...read, dataSource } : read;
}

/**
 * Reads a mybatis-config.xml into options for `createSessionFactory`. Rejects with all of its faults at once.
 *
 * @example
 * const db = await createSessionFactory(await loadMyBatisConfig('resources/mybatis-config.xml', { driver: mysql }));
 */
export function loadMyBatisConfig(file: string | URL, options: MyBatisConfigOptions = {}): Promise<FactoryOptions> {
  return Promise.resolve().then(() => readConfig(pathOf(file), options));
}
