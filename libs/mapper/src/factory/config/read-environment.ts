import { replaceVariables } from '../../read/variables.js';
import { didYouMean } from '../../base/suggest.js';
import type { SourceLocation } from '../../base/tybatis-error.js';
import { splitMarkers } from '../../model/syntax/placeholders.js';
import { required } from '../../read/xml/grammar.js';
import { childElements, type Element } from '../../read/xml/parse-document.js';
import { entriesOf, propertiesOf, type ConfigFile } from './config-file.js';
import { driverUrl, productOf } from './jdbc-url.js';

export interface DatabaseEnvironment {
  /** What the JDBC driver would call the database. */
  readonly product: string;
  /** For the tybatis driver. It holds the password. */
  readonly url?: string;
  readonly location: SourceLocation;
}

function chosenDataSource(config: ConfigFile, wanted: string | undefined): Element | undefined {
  const { root, faults } = config;
  const [list] = childElements(root, 'environments');
  const id = wanted ?? list?.attributes.default;
  if (id === undefined) return undefined;
  const all = entriesOf(config, 'environments', 'environment');
  const chosen = all.find(({ attributes }) => attributes.id === id);
  if (chosen) return childElements(chosen, 'dataSource')[0];
  const ids = all.map((environment) => required(environment, 'id'));
  faults.add((list ?? root).location, `there is no <environment> "${id}"${didYouMean(id, ids)}`);
  return undefined;
}

function reportUnsetProperties(dataSource: Element, { variables, faults }: ConfigFile): boolean {
  let isComplete = true;
  for (const property of childElements(dataSource, 'property')) {
    const value = required(property, 'value');
    // Among other characters, `${` is just part of a password, and must not be quoted.
    if (/password/i.test(required(property, 'name')) && !/^\$\{[\w.-]+\}$/.test(value)) continue;
    for (const { content } of splitMarkers(value, '${').markers) {
      if (variables.has(content) || replaceVariables(`\${${content}}`, variables) !== `\${${content}}`) continue;
      faults.add(property.location, `the property "${content}" is not set${didYouMean(content, variables.keys())}`);
      isComplete = false;
    }
  }
  return isComplete;
}

/** Without `needsUrl`, the datasource is only looked at for its kind of database. */
export function readEnvironment(
  config: ConfigFile,
  wanted: string | undefined,
  needsUrl: boolean,
): DatabaseEnvironment {
  const { root, variables, faults, ignored } = config;
  const dataSource = chosenDataSource(config, wanted);
  const properties = dataSource ? propertiesOf(dataSource, variables) : new Map<string, string>();
  const jdbcUrl = (properties.get('url') ?? properties.get('jdbcUrl'))?.trim();
  const { location } = dataSource ?? root;
  const known = { product: productOf(jdbcUrl), location };
  if (!needsUrl) return known;
  if (!dataSource || jdbcUrl === undefined) {
    faults.add(
      location,
      'there is no <dataSource> with a url; leave out the option driver, and give the factory a dataSource',
    );
    return known;
  }
  if (!reportUnsetProperties(dataSource, config)) return known;
  return { ...known, url: faults.attempt(location, () => driverUrl(jdbcUrl, properties, ignored)) };
}

/** As MyBatis's DB_VENDOR: the value of the first property whose name is part of the product's name. */
export function readDatabaseId({ root, variables, faults }: ConfigFile, product: string): string | undefined {
  const [provider] = childElements(root, 'databaseIdProvider');
  if (!provider) return undefined;
  if (!/^(?:DB_)?VENDOR$|\.(?:Vendor|Default)DatabaseIdProvider$/i.test(required(provider, 'type'))) {
    faults.add(
      provider.location,
      '<databaseIdProvider> must have the type DB_VENDOR; or remove it, and give the factory a databaseId',
    );
  }
  const names = [...propertiesOf(provider, variables)];
  return names.length === 0 ? product : names.find(([name]) => product.includes(name))?.[1];
}
