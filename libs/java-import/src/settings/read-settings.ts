import { basename } from 'node:path';
import { defaultSettings, meaninglessSettings, resolveEnvironment } from '@tybatis/mapper/tooling';
import { TybatisError } from 'tybatis';
import type { Notes } from '../notes.js';
import type { Sources, XmlFile } from '../sources/read-sources.js';
import { beanProperties, configProperties } from './config-xml.js';
import { mavenProperties } from './maven-properties.js';
import { readUrl, type Database } from './read-url.js';
import { readLayers, relaxed, type Layer, type Property } from './spring-files.js';
import { listOf, SpringProperties } from './spring-properties.js';

/** All that the application's settings say about its data layer. */
export interface AppSettings {
  /** For `createSessionFactory`. */
  readonly settings: Record<string, unknown>;
  readonly database: Database | undefined;
  /** How tk.mybatis makes a column's name from a field's. */
  readonly tkStyle: string | undefined;
  /** The settings below `mybatis.` or `mybatis-plus.` with this name, which is a pattern in lower case without dashes. */
  find(name: string): Property[];
  /** The items of all such settings. */
  list(name: string): string[];
}

const prefix = '^mybatis(?:plus)?\\.';
const urlKey = /^spring\.datasource\.(?:.*\.)?(?:url|jdbcurl)$/;
const settingNames = new Map(Object.keys(defaultSettings).map((name) => [relaxed(name), name]));
const javaOnly = new Set(meaninglessSettings.map(relaxed));

/** Spring Boot reads only the file that it is told of. Without Spring Boot, code loads one by any name. */
function configsInUse(
  { configXml, index }: Sources,
  spring: SpringProperties,
  isBoot: boolean,
  notes: Notes,
): XmlFile[] {
  const named = spring.known(new RegExp(`${prefix}configlocation$`));
  for (const { name, value, place } of named) {
    if (!configXml.some((file) => basename(file.name) === value.split(/[/:]/).at(-1)))
      notes.add(
        'setting',
        place,
        `${name} names a file that was not read, or that sets nothing. If it is in another module, import that too.`,
      );
  }
  return configXml.filter((file) => {
    const name = basename(file.name);
    const isInCode = (): boolean => index.all.some(({ methods }) => methods.some(({ body }) => body?.includes(name)));
    if (named.some(({ value }) => value.endsWith(name)) || (!isBoot && named.length === 0) || isInCode()) return true;
    notes.add(
      'setting',
      { file: file.name, line: 1 },
      'No config-location names this file, so it is not applied. If Java loads it, copy its settings to options.ts.',
    );
    return false;
  });
}

/** Where modules disagree, the first is taken. */
function agreed<Value>(found: readonly (readonly [Property, Value])[], what: string, notes: Notes): Value | undefined {
  const [first, ...others] = found;
  for (const [{ place }, value] of others) {
    if (first && JSON.stringify(value) !== JSON.stringify(first[1]))
      notes.add(
        'setting',
        place,
        `${what} differs from ${first[0].place.file}:${first[0].place.line}, which is the one in options.ts. Give this one a factory of its own if you need both.`,
      );
  }
  return first?.[1];
}

function readFactorySettings(properties: readonly Property[], notes: Notes): Record<string, unknown> {
  const found = new Map<string, [Property, unknown][]>();
  for (const property of properties) {
    const key = property.key.replace(/^.*?\.configuration\./, '');
    const name = settingNames.get(key);
    if (javaOnly.has(key) || /^variables\.|^databaseid$/.test(key)) continue;
    try {
      const written = name ?? property.name.slice(property.name.lastIndexOf('.') + 1);
      const settings: object = resolveEnvironment({ settings: { [written]: property.value } }).settings;
      found.set(written, [...(found.get(written) ?? []), [property, Reflect.get(settings, written)]]);
    } catch (error) {
      if (!(error instanceof TybatisError)) throw error;
      notes.add('setting', property.place, `${property.name} is left out: ${error.reason}.`);
    }
  }
  return Object.fromEntries([...found].map(([name, values]) => [name, agreed(values, name, notes)]));
}

function noteInactive(spring: SpringProperties, hasDatabase: boolean, notes: Notes): void {
  const matters = new RegExp(
    `${prefix}(?:configuration\\.(?!log)|globalconfig\\.dbconfig\\.|mapperlocations|configlocation|typealiases)`,
  );
  for (const [{ key, name, value, place }, profile] of spring.inactive) {
    const differs = matters.test(key) && !spring.all.some((each) => each.key === key && each.value === value);
    if (differs || (urlKey.test(key) && !hasDatabase))
      notes.add(
        'setting',
        place,
        `${name} belongs to the profile ${profile}, which is not active. To use it, import with --profile ${profile}.`,
      );
  }
}

export function readSettings(sources: Sources, profiles: readonly string[] | undefined, notes: Notes): AppSettings {
  const boot = readLayers(sources.files, notes);
  const layers: Layer[] = [...boot, { profile: undefined, properties: sources.springXml.flatMap(beanProperties) }];
  const spring = new SpringProperties(layers, profiles, mavenProperties(sources.files), notes);
  for (const file of configsInUse(sources, spring, boot.length > 0, notes))
    spring.all.push(...configProperties(file, sources, notes));
  const find = (name: string): Property[] => spring.known(new RegExp(`${prefix}(?:${name})$`));
  const isMain = ({ key }: Property): number =>
    Number(/^spring\.datasource\.[a-z]*url$|\.(?:master|primary)\./.test(key));
  const urls = spring
    .matching(urlKey)
    .filter(({ value }) => /^jdbc:\w/.test(value))
    .sort((a, b) => isMain(b) - isMain(a));
  const database = agreed(
    urls.map((url) => [url, readUrl(url, notes)] as const),
    'This datasource',
    notes,
  );
  noteInactive(spring, database !== undefined, notes);
  for (const { name, place } of spring.matching(
    /^spring\.(?:config\.import|cloud\.(?:nacos\.)?config\.(?:serveraddr|uri))$/,
  ))
    notes.addOnce(
      name,
      'setting',
      place,
      `${name} brings in settings that were not read. Copy any of MyBatis's to options.ts.`,
    );
  const executor = find('executortype').map((each) => ({ ...each, key: 'mybatis.configuration.defaultexecutortype' }));
  const settings = readFactorySettings([...find('configuration\\..+'), ...executor], notes);
  const usesPlus =
    spring.all.some(({ key }) => key.startsWith('mybatisplus.')) ||
    sources.index.all.some(
      ({ kind, header }) =>
        kind === 'interface' && header.imports.some((name) => /^com\.baomidou\.mybatisplus\..*mapper\./.test(name)),
    );
  if (usesPlus) settings.mapUnderscoreToCamelCase ??= true;
  // An imported enum holds its stored values, which is all that MyBatis-Plus's handlers are for.
  if (String(settings.defaultEnumTypeHandler).startsWith('com.baomidou.')) delete settings.defaultEnumTypeHandler;
  const tkStyle = spring.known(/^mapper\.style$/)[0]?.value;
  return { settings, database, tkStyle, find, list: (name) => find(name).flatMap(({ value }) => listOf(value)) };
}

/** Whether a name fits one of Spring's patterns, in which `*` stays within a part and `**` spans parts. */
export function fitsPattern(name: string, pattern: string, separator: '/' | '.'): boolean {
  const source = pattern
    .replaceAll(separator, '/')
    .replaceAll(/[.+^${}()|[\]\\]/g, '\\$&')
    .replaceAll(/\*\*\/|\*+|\?/g, (stars) => ({ '**/': '(?:.*/)?', '*': '[^/]*', '?': '[^/]' })[stars] ?? '.*');
  return new RegExp(`^${source}$`).test(name.replaceAll(separator, '/'));
}
