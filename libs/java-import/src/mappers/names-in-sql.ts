import { builtInType, childElements, findStatic, groupBy, resolveEnvironment } from '@tybatis/mapper/tooling';
import { TybatisError } from 'tybatis';
import type { Application } from '../application.js';
import { constantOf, findMember, textOf as constantText } from '../java/constants.js';
import { annotationOf, isStatic, lastName, type JavaType } from '../java/syntax.js';
import { selfType } from '../java/type-index.js';
import { detailsOf, storedValues } from '../models/enums.js';
import { shapeOf } from '../models/value-types.js';
import type { Place } from '../notes.js';
import { fitsPattern } from '../settings/read-settings.js';
import type { XmlFile } from '../sources/read-sources.js';
import type { MapperPlan } from './plan.js';
import { elementsOf } from './xml-mappers.js';

/** A piece of a mapper that may name Java classes. */
interface Passage {
  readonly text: string;
  readonly place: Place;
}

/** What the mappers' SQL and attributes need from the application. */
export interface Names {
  /** Short names that would not be found by themselves, with the names that they stand for. */
  readonly aliases: Record<string, string>;
  readonly statics: Record<string, Record<string, unknown>>;
  /** For a class whose constructor a result map calls, the number of its arguments. */
  readonly argumentCounts: Map<JavaType, number>;
}

const typeAttributes = ['resultType', 'parameterType', 'type', 'ofType', 'javaType'];

function isData({ index }: Application, source: JavaType): boolean {
  return 'source' in shapeOf(index, selfType(source));
}

/** Finds a class by a name in a mapper, as MyBatis's aliases do. */
class Aliases {
  readonly explicit: Record<string, string> = {};
  readonly #bySimpleName: Map<string, JavaType[]>;
  readonly #packages: string[];

  constructor(readonly app: Application) {
    const { index, config } = app;
    this.#bySimpleName = groupBy(index.all, ({ name }) => name.toLowerCase());
    this.#packages = config.list('typealiasespackage');
    for (const { name, value } of config.find('typealias\\..+'))
      this.explicit[name.replace(/^.*?typeAlias\./, '')] = value;
    for (const source of index.all) {
      const alias =
        source.header.imports.some((name) => name.startsWith('org.apache.ibatis.type.')) &&
        constantText(index, annotationOf(source, 'Alias')?.values.value, source);
      if (alias) this.explicit[alias] = source.binaryName;
    }
  }

  isInPackage(source: JavaType): boolean {
    return !source.outer && this.#packages.some((name) => fitsPattern(source.fullName, `${name}.**`, '.'));
  }

  find(given: string, place: Place): JavaType | undefined {
    const { index, notes } = this.app;
    const name =
      Object.entries(this.explicit).find(([alias]) => alias.toLowerCase() === given.toLowerCase())?.[1] ?? given;
    if (builtInType(name) !== undefined || /^java\.|\$\{/.test(name)) return undefined;
    const namesakes = name.includes('.') ? [] : (this.#bySimpleName.get(name.toLowerCase()) ?? []);
    const packaged = namesakes.filter((source) => this.isInPackage(source));
    const [found = index.get(name), rival] = packaged.length > 0 ? packaged : namesakes;
    if (found && rival)
      notes.addOnce(
        name,
        'model',
        place,
        `${name} is taken to be ${found.fullName}, though it could be ${rival.fullName}. Change it in options.ts if that is wrong.`,
      );
    if (found && namesakes.length > 1) this.explicit[name] = found.binaryName;
    if (!found && /(?:Map|JSONObject)$/.test(name) && /^(?:com\.alibaba|cn\.hutool|org\.apache)\./.test(name))
      this.explicit[name] = 'map';
    else if (!found)
      notes.addOnce(
        name,
        'model',
        place,
        `${name} is not among the sources, so its results are plain objects with the columns that were selected. If it is yours, import its module too.`,
      );
    return found;
  }
}

function isBuiltIn(className: string, member: string): boolean {
  return [undefined, []].some((args) => {
    try {
      findStatic({}, className, member)(args);
    } catch (error) {
      return !(error instanceof TybatisError && error.code === 'NOT_REGISTERED');
    }
    return true;
  });
}

/** The value of `@Class@member`. An enum's constant is its fields where one of those is read, and else its stored value. */
function staticValue(
  app: Application,
  source: JavaType,
  name: string,
  fields: readonly (string | undefined)[],
): unknown {
  const member = findMember(app.index, name, source);
  if (!member?.constant) {
    const value = member && constantOf(app.index, member.value, member.owner);
    return typeof value === 'bigint' ? (Number.isSafeInteger(Number(value)) ? Number(value) : String(value)) : value;
  }
  const at = source.constants.indexOf(member.constant);
  if (fields.every((field) => field === undefined)) return storedValues(app, source)[at];
  const details: Record<string, unknown> = { name, ordinal: at, ...detailsOf(app.index, source, member.constant) };
  return fields.every((field) => field !== undefined && field in details) ? details : undefined;
}

function readStatics(app: Application, passages: readonly Passage[]): Names['statics'] {
  const uses = passages.flatMap(({ text, place }) =>
    [...text.matchAll(/@([a-zA-Z][\w$]*(?:\.[\w$]+)+)@([\w$]+)(?:\.([\w$]+))?/g)].map(
      ([, className = '', member = '', field]) => ({
        className,
        member,
        field: field?.replace(/^get(\w)/, (_, first: string) => first.toLowerCase()),
        place,
      }),
    ),
  );
  const statics: Names['statics'] = {};
  for (const all of groupBy(uses, ({ className, member }) => `${className}@${member}`).values()) {
    const [{ className, member, place }] = all as [(typeof uses)[number]];
    const source = app.index.get(className);
    const value =
      source &&
      staticValue(
        app,
        source,
        member,
        all.map(({ field }) => field),
      );
    if (value !== undefined) (statics[className] ??= {})[member] = value;
    else if (!isBuiltIn(className, member))
      app.notes.add(
        'method',
        place,
        `@${className}@${member} is Java code, so a statement that reaches it fails. Write it under statics in options.ts.`,
      );
  }
  return statics;
}

function noteHandlers(app: Application, passages: readonly Passage[], aliases: Aliases): void {
  const { types } = resolveEnvironment();
  for (const { text, place } of passages) {
    for (const [, given = ''] of text.matchAll(/\btypeHandler"?\s*[=:]\s*"?([\w.$]+)/g)) {
      const name = aliases.explicit[given] ?? given;
      const isOwn =
        app.index.get(name) ??
        (name.includes('.') ? undefined : app.index.all.find((each) => each.name.toLowerCase() === name.toLowerCase()));
      if (
        !isOwn &&
        !/^Enum(?:Ordinal)?TypeHandler$/.test(lastName(name)) &&
        types.valueType({ typeHandler: name }).kind === 'missing'
      )
        app.notes.addOnce(
          name,
          'handler',
          place,
          `The type handler ${name} is not among the sources, so a value that needs it fails. Write it in options.ts.`,
        );
    }
  }
}

/** Follows the names in XML and annotations to the application's classes, and asks for those to be written. */
export function readNames(app: Application, xml: readonly XmlFile[], plans: readonly MapperPlan[]): Names {
  const { index, output } = app;
  const aliases = new Aliases(app);
  const argumentCounts = new Map<JavaType, number>();
  const want = (name: string | undefined, place: Place, count = 0): void => {
    const source = name === undefined ? undefined : aliases.find(name.trim(), place);
    if (source && isData(app, source)) output.wanted.add(source);
    else if (source && shapeOf(index, selfType(source)).kind === 'map') aliases.explicit[source.binaryName] = 'map';
    if (source && count > 0) argumentCounts.set(source, count);
  };
  const passages: Passage[] = [];
  for (const { element, place } of elementsOf(xml)) {
    const count = childElements(element, 'constructor').flatMap((each) => childElements(each, 'arg', 'idArg')).length;
    if (element.name !== 'cache')
      for (const attribute of typeAttributes) want(element.attributes[attribute], place, count);
    else if (element.attributes.type !== undefined)
      app.notes.add(
        'setting',
        place,
        "The cache's class is not moved, so results are kept in each process. For a shared cache, set the factory's cache.",
      );
    const texts = element.children.map((child) => (child.kind === 'text' ? child.text : ''));
    passages.push({
      text: [...Object.entries(element.attributes).map((pair) => pair.join('=')), ...texts].join('\n'),
      place,
    });
  }
  for (const { source, methods, table } of plans) {
    if (table) passages.push({ text: JSON.stringify(table.options.columns), place: source.place });
    for (const {
      call,
      signature: {
        method: { place },
      },
    } of methods) {
      if (typeof call === 'string') continue;
      const text = JSON.stringify(
        [call.options, call.resultMaps],
        function (this: { constructorArgs?: unknown[] }, key, value: unknown) {
          if (typeAttributes.includes(key) && typeof value === 'string')
            want(value, place, this.constructorArgs?.length);
          return value;
        },
      );
      passages.push({ text: `${call.sql ?? ''}\n${text}`, place });
    }
  }
  for (const { text, place } of passages)
    for (const [, name] of text.matchAll(/#\{[^}]*\bjavaType\s*=\s*([\w.$]+)/g)) want(name, place);
  for (const source of index.all) {
    const hasData =
      source.kind === 'enum' || source.superclass !== undefined || source.fields.some((field) => !isStatic(field));
    if ((annotationOf(source, 'TableName') ?? (aliases.isInPackage(source) && hasData)) && isData(app, source))
      output.wanted.add(source);
  }
  noteHandlers(app, passages, aliases);
  return { aliases: aliases.explicit, statics: readStatics(app, passages), argumentCounts };
}

/** The configuration's variables that the mappers use. */
export function variablesOf({ config, notes }: Application, texts: readonly string[]): Record<string, string> {
  const variables = config
    .find('(?:configurationproperties|configuration\\.variables)\\..+')
    .flatMap(({ name: key, value, place }) => {
      const name = key.replace(/^.*?(?:configuration[-_]?properties|variables)\./i, '');
      const isSwitch = name.startsWith('org.apache.ibatis.parsing.');
      if (!isSwitch && !texts.some((text) => text.includes(`\${${name}}`) || text.includes(`\${${name}:`))) return [];
      if (!/passw|pwd|secret|key$|token|credential|salt/i.test(name)) return [[name, value] as const];
      notes.add(
        'setting',
        place,
        `The variable ${name} looks like a secret, and is not copied. Add it to variables in options.ts, from the environment.`,
      );
      return [];
    });
  return Object.fromEntries(variables);
}
