import type { ResultClass, TypeReference } from '../mapper-definition.js';
import type { EnumValues } from './type-handler.js';

/** An entry of `typeAliases` that says more than a class can. */
export interface TypeDescription {
  /** Without one, results are plain objects. */
  readonly class?: ResultClass;
  /** For each field that needs one: a `javaType`, the name of a type handler, or a class. */
  readonly fields?: Readonly<Record<string, TypeReference>>;
  /** The names of the constructor's parameters, in order. */
  readonly constructorArgs?: readonly string[];
  /** Makes it a map type, whose keys are the column labels passed through this function. */
  readonly renameKey?: (label: string) => string;
  /** Makes it an enum, stored as the setting `defaultEnumTypeHandler` says: by name unless set. */
  readonly enum?: EnumValues;
}

/** By the full or simple name that the mappers use. A string is another name to look up. */
export type TypeAliases = Readonly<Record<string, ResultClass | TypeDescription | string>>;

export interface Field {
  readonly name: string;
  readonly type: TypeReference | undefined;
  readonly isAccessor: boolean;
}

/** A type whose values have properties. */
export interface ObjectType {
  readonly kind: 'object';
  /** `map` keeps labels as written, `bean` stands for a Java class, and `untyped` for no type at all. */
  readonly style: 'map' | 'bean' | 'untyped';
  readonly resultClass: ResultClass | undefined;
  /** By name in lower case. */
  readonly fields: ReadonlyMap<string, Field>;
  /** All of its fields are known, so auto-mapping drops a column that has none. */
  readonly isClosed: boolean;
  /** The constructor's parameters, when all of their names are known. */
  readonly parameters: readonly string[];
  /** How many of the constructor's parameters have no default. */
  readonly requiredArguments: number;
  readonly renameKey: ((label: string) => string) | undefined;
}

export function plainType(style: ObjectType['style']): ObjectType {
  const fields = new Map<string, Field>();
  return {
    kind: 'object',
    style,
    resultClass: undefined,
    fields,
    isClosed: false,
    parameters: [],
    requiredArguments: 0,
    renameKey: undefined,
  };
}

/** A class's `length` leaves out the parameters that have defaults. */
const mostOptionalParameters = 32;

function sampleOf(resultClass: ResultClass, args: readonly object[]): object | undefined {
  try {
    return Reflect.construct(resultClass, args) as object;
  } catch {
    return undefined;
  }
}

/** JavaScript keeps no list of a class's fields or parameters, so an instance is made, with a marker for each argument. */
function probe(resultClass: ResultClass): { names: string[]; parameters: string[] } {
  const { length } = resultClass;
  const markers = Array.from({ length: length + mostOptionalParameters }, () => ({}));
  const entries = Object.entries(
    sampleOf(resultClass, markers) ?? sampleOf(resultClass, markers.slice(0, length)) ?? {},
  );
  const parameters: string[] = [];
  for (const marker of markers) {
    const stored = entries.find(([, value]) => value === marker);
    if (!stored) break;
    parameters.push(stored[0]);
  }
  return {
    names: entries.filter(([, value]) => typeof value !== 'function').map(([name]) => name),
    parameters: parameters.length >= length ? parameters : [],
  };
}

function setterNames(prototype: unknown): string[] {
  if (prototype === null || prototype === undefined || prototype === Object.prototype) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(prototype)).filter(
    ([, member]) => member.set !== undefined,
  );
  return [...own.map(([name]) => name), ...setterNames(Object.getPrototypeOf(prototype))];
}

export function describeObject(description: TypeDescription): ObjectType {
  const { class: resultClass, constructorArgs, renameKey } = description;
  const probed = resultClass ? probe(resultClass) : { names: [], parameters: [] };
  const setters = setterNames(resultClass?.prototype);
  const types = new Map(Object.entries(description.fields ?? {}));
  const names = [...probed.names, ...setters, ...(constructorArgs ?? []), ...types.keys()];
  const fieldOf = (name: string): Field => ({ name, type: types.get(name), isAccessor: setters.includes(name) });
  return {
    kind: 'object',
    style: renameKey ? 'map' : 'bean',
    resultClass,
    fields: new Map(names.map((name) => [name.toLowerCase(), fieldOf(name)])),
    isClosed: probed.names.length + setters.length > 0,
    parameters: constructorArgs ?? probed.parameters,
    requiredArguments: resultClass ? (constructorArgs ?? resultClass).length : 0,
    renameKey,
  };
}
