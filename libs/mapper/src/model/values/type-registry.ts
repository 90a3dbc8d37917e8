import type { ResultClass, TypeReference, ValueTyping } from '../mapper-definition.js';
import { refuseUnknownOptions } from '../../base/options.js';
import { didYouMean } from '../../base/suggest.js';
import { TybatisError } from '../../base/tybatis-error.js';
import { utc, type TimeZone } from '../../driver/time-zone.js';
import type { Settings } from '../settings.js';
import { handlerBinder, scalarBinder, toSqlValue, withArrays, type Binder } from './bind-value.js';
import { builtInHandlerType, builtInType, jdbcKind, type ScalarKind } from './built-in-types.js';
import { NameTable, simpleName } from './name-table.js';
import { describeObject, plainType, type ObjectType, type TypeAliases, type TypeDescription } from './object-type.js';
import { enumByName, enumByOrdinal, jsonHandler, type TypeHandler, type TypeHandlers } from './type-handler.js';

export type { TypeAliases, TypeHandler, TypeHandlers };

/** How one value is read and bound. `missing` is a handler that is named but not registered. */
export type ValueType =
  | { readonly kind: 'scalar'; readonly scalar: ScalarKind }
  | { readonly kind: 'handler'; readonly handler: TypeHandler }
  | { readonly kind: 'missing'; readonly reason: string };

export interface TypeRegistryOptions {
  readonly typeAliases?: TypeAliases | undefined;
  readonly typeHandlers?: TypeHandlers | undefined;
  readonly settings: Settings;
  /** Where a Date has its day and its time of day. Default: UTC. */
  readonly zone?: TimeZone | undefined;
  /** A list can be bound as one array. */
  readonly hasArrays?: boolean | undefined;
}

/** Each field's name and type, by its name in lower case. */
type FieldTypes = ReadonlyMap<string, readonly [string, TypeReference]>;

const noFieldTypes: FieldTypes = new Map();
const descriptionKeys = ['class', 'fields', 'constructorArgs', 'renameKey', 'enum'];
const jsonHandlerNames = /^(?:json|(?:com\.baomidou\.[\w.]+\.)?(?:jackson|gson|fastjson2?)typehandler)$/i;
const arrayHandlerName = /^(?:org\.apache\.ibatis\.type\.)?arraytypehandler$/i;
const longestAliasChain = 16;
/** Values of these types are read as strings, so only the `jdbcType` says that they are numbers. */
const exactKinds = new Map<string | undefined, ScalarKind>([
  ['BIGINT', 'long'],
  ['DECIMAL', 'decimal'],
  ['NUMERIC', 'decimal'],
]);

function checkedAlias(name: string, alias: unknown): TypeDescription | string {
  if (typeof alias === 'string') return alias;
  if (typeof alias === 'function') return { class: alias as ResultClass };
  if (typeof alias !== 'object' || alias === null) {
    throw new TybatisError('INVALID_CONFIG', `typeAliases.${name} must be a class, a description or another name`);
  }
  refuseUnknownOptions(alias, descriptionKeys, `typeAliases.${name}`, 'INVALID_CONFIG');
  return alias;
}

function checkHandler(name: string, handler: Partial<TypeHandler> | undefined): void {
  if (typeof handler?.toSql === 'function' && typeof handler.fromSql === 'function') return;
  throw new TybatisError('INVALID_CONFIG', `typeHandlers.${name} must be an object with toSql and fromSql functions`);
}

/** Says what the type names in mappers mean, given what the application registered. */
export class TypeRegistry {
  /** False when no type was registered with `fields`, so that binding need not look at a value's owner. */
  readonly hasFieldTypes: boolean;
  readonly #aliases: NameTable<TypeDescription | string>;
  readonly #handlers: NameTable<TypeHandler>;
  readonly #handlerNames: readonly string[];
  readonly #classHandlers = new Map<ResultClass, TypeHandler>();
  readonly #classDescriptions = new Map<ResultClass, TypeDescription>();
  readonly #objectTypes = new Map<TypeDescription | ResultClass, ObjectType>();
  readonly #fieldTypes = new WeakMap<object, FieldTypes>();
  readonly #defaultEnumHandler: string;
  readonly #bindAny: Binder;
  readonly #bindHandled: Binder;
  readonly #hasArrays: boolean;
  readonly #zone: TimeZone;

  constructor({ typeAliases = {}, typeHandlers = {}, settings, zone = utc, hasArrays = false }: TypeRegistryOptions) {
    this.#hasArrays = hasArrays;
    this.#zone = zone;
    const aliases = Object.entries(typeAliases).map(([name, alias]) => [name, checkedAlias(name, alias)] as const);
    const handlers = Object.entries(typeHandlers);
    for (const [name, handler] of [...handlers]) {
      checkHandler(name, handler);
      if (typeof handler.javaType === 'string') handlers.push([handler.javaType, handler]);
      else if (handler.javaType) this.#classHandlers.set(handler.javaType, handler);
    }
    this.#aliases = new NameTable(aliases);
    this.#handlers = new NameTable(handlers);
    this.hasFieldTypes = aliases.some(([, alias]) => typeof alias !== 'string' && alias.fields !== undefined);
    this.#handlerNames = Object.keys(typeHandlers);
    this.#defaultEnumHandler = settings.defaultEnumTypeHandler ?? 'EnumTypeHandler';
    for (const [name, alias] of aliases) {
      if (typeof alias === 'string' || !alias.class) continue;
      const handler = this.#handlers.find(name);
      if (handler) this.#classHandlers.set(alias.class, handler);
      if (Object.keys(alias).length > 1) this.#classDescriptions.set(alias.class, alias);
    }
    const bindOne: Binder = this.#classHandlers.size === 0 ? toSqlValue : (value) => this.#bindByClass(value);
    this.#bindAny = hasArrays ? withArrays(bindOne) : bindOne;
    this.#bindHandled = hasArrays ? withArrays(toSqlValue) : toSqlValue;
  }

  /** Never throws: a binder whose handler is missing does, when it is used. */
  binderFor(typing: ValueTyping & { readonly numericScale?: number }, fieldType?: TypeReference): Binder {
    const type = this.valueType(typing, fieldType);
    if (type.kind === 'handler') return handlerBinder(type.handler, this.#bindHandled);
    if (type.kind === 'missing') {
      return () => {
        throw new TybatisError('NOT_REGISTERED', type.reason);
      };
    }
    const jdbcType = typing.jdbcType?.toUpperCase();
    const declared = type.scalar === 'natural' ? exactKinds.get(jdbcType) : undefined;
    const kind = declared ?? (type.scalar === 'instant' ? jdbcKind(jdbcType) : type.scalar);
    return scalarBinder(kind, this.#bindAny, this.#zone);
  }

  /** An instance of a class that has a handler is one value, and not a holder of named parameters. */
  hasHandlerFor(value: unknown): boolean {
    return this.#handlerOf(value) !== undefined;
  }

  /** `fieldType` is what the application declared for the property, and counts where the mapper names no type. */
  valueType({ javaType, jdbcType, typeHandler }: ValueTyping, fieldType?: TypeReference): ValueType {
    const reference = javaType ?? fieldType;
    if (typeHandler !== undefined) return this.#namedHandler(typeHandler, reference);
    const type = this.resultType(reference);
    return type.kind === 'object' ? { kind: 'scalar', scalar: jdbcKind(jdbcType) } : type;
  }

  /** A name that is neither built in nor registered stands for a Java class, and gives plain objects. */
  resultType(reference: TypeReference | undefined): ValueType | ObjectType {
    if (reference === undefined) return plainType('untyped');
    if (typeof reference !== 'string') return this.#classType(reference);
    const target = this.#follow(reference);
    const handler =
      this.#typeHandlerOf(reference) ?? (typeof target === 'string' ? this.#typeHandlerOf(target) : undefined);
    if (handler) return { kind: 'handler', handler };
    if (typeof target !== 'string') {
      if (target.enum) return this.#namedHandler(this.#defaultEnumHandler, reference);
      return target.class && this.#classHandlers.has(target.class)
        ? this.#classType(target.class)
        : this.#described(target);
    }
    if (jsonHandlerNames.test(target)) return { kind: 'handler', handler: jsonHandler };
    const builtIn = builtInType(target);
    if (builtIn === undefined || builtIn === 'list') return plainType('bean');
    return builtIn === 'map' ? plainType('map') : { kind: 'scalar', scalar: builtIn };
  }

  /** What the application declared for a field, if the object's class or one above it was registered with field types. */
  fieldTypeOf(owner: object, property: string): TypeReference | undefined {
    return this.#fieldTypesBelow(Reflect.getPrototypeOf(owner)).get(property.toLowerCase())?.[1];
  }

  isEnum(reference: TypeReference | undefined): boolean {
    const target = typeof reference === 'string' ? this.#follow(reference) : undefined;
    return typeof target === 'object' && target.enum !== undefined;
  }

  /** The registered type of the field at a path below a type. */
  typeAt(root: TypeReference | undefined, path: readonly string[]): TypeReference | undefined {
    return path.reduce((reference, step) => {
      const type = this.resultType(reference);
      return type.kind === 'object' ? type.fields.get(step.toLowerCase())?.type : undefined;
    }, root);
  }

  isList(reference: TypeReference | undefined): boolean {
    const target = typeof reference === 'string' ? this.#follow(reference) : undefined;
    return typeof target === 'string' && builtInType(target) === 'list';
  }

  /** The description that a name leads to, or else the last name on the way. */
  #follow(name: string): TypeDescription | string {
    let current = name;
    for (let step = 0; step < longestAliasChain; step += 1) {
      const next = builtInType(current) ? this.#aliases.exact(current) : this.#aliases.find(current);
      if (next === undefined || next === current) return current;
      if (typeof next !== 'string') return next;
      current = next;
    }
    return current;
  }

  #typeHandlerOf(javaType: string): TypeHandler | undefined {
    const isForeign = builtInType(javaType) !== undefined && !javaType.startsWith('java.');
    return isForeign ? this.#handlers.exact(javaType) : this.#handlers.find(javaType);
  }

  #classType(resultClass: ResultClass): ValueType | ObjectType {
    const handler = this.#classHandlers.get(resultClass);
    if (handler) return { kind: 'handler', handler };
    return this.#described(this.#classDescriptions.get(resultClass) ?? resultClass);
  }

  #described(source: TypeDescription | ResultClass): ObjectType {
    let type = this.#objectTypes.get(source);
    if (!type) {
      const description = typeof source === 'function' ? { class: source } : source;
      const above = description.class ? Reflect.getPrototypeOf(description.class.prototype as object) : null;
      const fields = { ...Object.fromEntries(this.#fieldTypesBelow(above).values()), ...description.fields };
      this.#objectTypes.set(source, (type = describeObject({ ...description, fields })));
    }
    return type;
  }

  /** The field types of whatever inherits from a prototype. */
  #fieldTypesBelow(prototype: object | null): FieldTypes {
    if (prototype === null) return noFieldTypes;
    let types = this.#fieldTypes.get(prototype);
    if (!types) {
      const own = Object.entries(this.#classDescriptions.get(prototype.constructor as ResultClass)?.fields ?? {});
      const inherited = this.#fieldTypesBelow(Reflect.getPrototypeOf(prototype));
      types = new Map([...inherited, ...own.map((field) => [field[0].toLowerCase(), field] as const)]);
      this.#fieldTypes.set(prototype, types);
    }
    return types;
  }

  #namedHandler(given: string, javaType: TypeReference | undefined): ValueType {
    const followed = this.#follow(given);
    const name = typeof followed === 'string' ? followed : given;
    const handler = this.#handlers.find(given) ?? this.#handlers.find(name);
    if (handler) return { kind: 'handler', handler };
    if (jsonHandlerNames.test(name)) return { kind: 'handler', handler: jsonHandler };
    if (/^(?:org\.apache\.ibatis\.type\.)?enum(?:ordinal)?typehandler$/i.test(name))
      return this.#enumType(name, javaType);
    const scalar = this.#hasArrays && arrayHandlerName.test(name) ? 'natural' : builtInHandlerType(name);
    if (scalar) return { kind: 'scalar', scalar };
    const hint = didYouMean(simpleName(name), this.#handlerNames);
    return { kind: 'missing', reason: `the type handler ${name} is not registered in typeHandlers${hint}` };
  }

  #enumType(handlerName: string, javaType: TypeReference | undefined): ValueType {
    const isOrdinal = /ordinal/i.test(handlerName);
    const target = typeof javaType === 'string' ? this.#follow(javaType) : undefined;
    const values = typeof target === 'object' ? target.enum : undefined;
    if (values) return { kind: 'handler', handler: isOrdinal ? enumByOrdinal(values) : enumByName(values) };
    if (!isOrdinal) return { kind: 'scalar', scalar: 'string' };
    const enumName = typeof javaType === 'string' ? javaType : 'a javaType';
    return { kind: 'missing', reason: `${handlerName} needs ${enumName} registered in typeAliases as { enum: [...] }` };
  }

  #handlerOf(value: unknown): TypeHandler | undefined {
    if (typeof value !== 'object' || value === null) return undefined;
    for (const [resultClass, handler] of this.#classHandlers) if (value instanceof resultClass) return handler;
    return undefined;
  }

  #bindByClass(value: unknown): ReturnType<Binder> {
    const handler = this.#handlerOf(value);
    return handler ? this.#bindHandled(handler.toSql(value)) : toSqlValue(value);
  }
}
