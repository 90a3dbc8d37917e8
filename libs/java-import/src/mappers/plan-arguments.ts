import type { Application } from '../application.js';
import { annotationOf, lastName } from '../java/syntax.js';
import type { Type, TypeIndex } from '../java/type-index.js';
import { whyNotStored } from '../models/enums.js';
import { allProperties } from '../models/read-model.js';
import { shapeOf } from '../models/value-types.js';
import type { Argument, Signature } from './plan.js';
import { AnnotationReader, NotMovable } from './read-annotations.js';

export interface Arguments {
  readonly args: readonly Argument[];
  /** Absent when a lone argument is the parameter itself. */
  readonly params: readonly string[] | undefined;
  readonly hasListNames: boolean;
  /** What an argument that is no value for the SQL asks for. */
  readonly mode: 'page' | 'cursor' | undefined;
  /** The rows that a ResultHandler takes. */
  readonly handled: Type | undefined;
}

/** MyBatis-Plus's page, and not PageHelper's or Spring's. */
export function pageOf(index: TypeIndex, type: Type): Type | undefined {
  const page = index.libraryAncestor(type, /^(?:I?Page|PageDTO|Pagination)$/);
  return page && (page.name.startsWith('com.baomidou.') || !page.name.includes('.')) ? page : undefined;
}

/** The parts of a statement's text that name parameters. */
function expressionsIn(text: string): string {
  return [...text.matchAll(/[#$]\{([^},]*)|\b(?:test|collection|value|keyProperty)\s*=\s*(?:"([^"]*)"|'([^']*)')/g)]
    .map((match) => match.slice(1).join(''))
    .join('\n');
}

function word(name: string, after = '(?![\\w$])'): RegExp {
  return new RegExp(`(?<![\\w$.'])${name.replaceAll(/[^\w]/g, '\\$&')}${after}`);
}

/** What the loops over a list call its items. `collections` is a pattern. */
function itemNames(text: string, collections: string): string[] {
  const isOverList = new RegExp(`\\bcollection\\s*=\\s*["'](?:[\\w.]+\\.)?(?:${collections})["']`);
  const loops = text.match(/<foreach\b[^>]*>/g)?.filter((tag) => isOverList.test(tag)) ?? [];
  return loops.flatMap((tag) => /\bitem\s*=\s*["'](\w+)/.exec(tag)?.[1] ?? []);
}

/** An enum's member is its stored value, with no fields to read. */
function refuseEnumFields(app: Application, name: string, type: Type, text: string, isArgument: boolean): void {
  const shape = shapeOf(app.index, type);
  const inner = shape.kind === 'list' ? shapeOf(app.index, shape.item) : shape;
  if (shape.kind === 'model' && isArgument)
    for (const property of allProperties(app.index, type))
      refuseEnumFields(app, property.name, property.type, text, false);
  if (inner.kind !== 'enum') return;
  const problem = isArgument ? whyNotStored(app, inner.source) : undefined;
  if (problem !== undefined)
    throw new NotMovable(
      `takes the enum ${inner.source.name}, whose stored values are known only to Java code. Give its members those values, and declare the method.`,
    );
  const names = shape === inner ? [name] : itemNames(text, isArgument ? `${name}|list|collection|array` : name);
  const [, owner, member] = names.flatMap(
    (each) => new RegExp(`\\b(${each})\\.(?!equals\\b)(\\w+)`).exec(expressionsIn(text)) ?? [],
  );
  const isName = /^(?:name|toString)$/.test(member ?? '') && !app.storedEnums.has(inner.source);
  if (member !== undefined && !isName)
    throw new NotMovable(
      `reads ${owner ?? name}.${member}, but a member of ${inner.source.name} is now its stored value. Change the SQL to match, and declare the method.`,
    );
}

/** How a method's arguments reach its statement, whose `text` tells by which names. */
export function planArguments(app: Application, { method, owner, parameters }: Signature, text: string): Arguments {
  const { index } = app;
  const expressions = expressionsIn(text);
  const uses = (name: string): boolean => word(name).test(expressions);
  const isLibrary = (type: Type, names: RegExp): boolean => index.libraryAncestor(type, names) !== undefined;
  const handler = parameters.find((type) => isLibrary(type, /^ResultHandler$/));
  const counted = method.parameters
    .map((variable, at) => ({ variable, type: parameters[at] as Type }))
    .filter(({ type }) => !isLibrary(type, /^(?:RowBounds|ResultHandler)$/))
    .map(({ variable, type }, at) => {
      const given = new AnnotationReader(index, owner).text(annotationOf(variable, 'Param')?.values.value);
      // Java knows an unnamed argument by its name only when compiled with -parameters, so the SQL tells which it was.
      const name = given ?? [`arg${at}`, ...(text.includes(`#{${at}`) ? [String(at)] : [])].find(uses) ?? variable.name;
      return {
        label: variable.name,
        type,
        name,
        isNamed: given !== undefined,
        isPage: pageOf(index, type) !== undefined,
      };
    });
  const wrapper = counted.find(({ type }) => !type.source && /Wrapper$/.test(lastName(type.name)));
  if (wrapper)
    throw new NotMovable(
      'takes a query wrapper, whose SQL Java code builds. Write its conditions as dynamic SQL, or use a table method with an Example.',
    );
  const page = counted.find(({ isPage }) => isPage);
  const kept = counted.filter(({ isPage, type }) => !isPage || type.source);
  if (page && !kept.includes(page) && (word(page.name, '\\.').test(expressions) || /\bparam\d/.test(expressions)))
    throw new NotMovable(
      'reads its page in the SQL, or counts it among its arguments. Name the other arguments there, and declare it with selectPage.',
    );
  for (const { name, type } of kept) refuseEnumFields(app, name.replaceAll(/\W/g, '\\$&'), type, text, true);

  const [lone] = counted.length === 1 && kept[0]?.isNamed === false ? kept : [];
  const isItem = (name: string): boolean =>
    new RegExp(`\\b(?:item|index)\\s*=\\s*["']${name}["']`).test(text) && !text.includes(`collection="${name}"`);
  const isListByName =
    lone !== undefined &&
    shapeOf(index, lone.type).kind === 'list' &&
    !/^(?:list|collection|array|arg0)$/.test(lone.name) &&
    uses(lone.name) &&
    !isItem(lone.name);
  const hasListNames = isListByName && ['list', 'collection', 'array'].some((name) => uses(name) && !isItem(name));
  const mode = handler
    ? 'cursor'
    : page || parameters.some((type) => isLibrary(type, /^RowBounds$/))
      ? 'page'
      : undefined;
  const isBare = (lone !== undefined && (!isListByName || hasListNames)) || (kept.length === 0 && mode !== 'page');
  const tests = [...text.matchAll(/\btest\s*=\s*(?:"([^"]*)"|'([^']*)')/g)]
    .map((match) => match.slice(1).join(''))
    .join('\n');
  return {
    args: kept.map(({ label, type, name }) => ({
      label,
      type,
      isTested: (lone !== undefined && word('_parameter').test(tests)) || word(name, '(?![\\w$.])').test(tests),
      isPasted: lone ? text.includes('${') : text.includes(`\${${name}}`),
    })),
    params: isBare ? undefined : kept.map(({ name }) => name),
    hasListNames,
    mode,
    handled: handler?.args[0],
  };
}
