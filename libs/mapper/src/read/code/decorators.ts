import type { CacheDefinition } from '../../model/mapper-definition.js';
import { TybatisError } from '../../base/tybatis-error.js';
import { callerLocation } from './caller-location.js';
import type {
  CodeMapper,
  MapperClass,
  MapperMethod,
  MethodOptions,
  Operation,
  SelectOperation,
} from './code-mapper.js';
import { declarationOf, isMapperMethod, noteOnClass } from './declarations.js';
import { noteOnField } from './legacy-fields.js';
import type {
  MapperOptions,
  ResultMapOptions,
  ResultOptions,
  SelectKeyOptions,
  SelectOptions,
  Sql,
  WriteOptions,
} from './statement-options.js';

/** `experimentalDecorators` gives no context. */
type ClassDecorator = (mapperClass: MapperClass, context?: ClassDecoratorContext) => void;

/**
 * Goes on a field that `selectOne()`, `insert()` or the like initialises: those carry what Java's signature would.
 * The second form is the one that `experimentalDecorators` calls.
 */
interface FieldDecorator<Kind extends Operation> {
  <This, Method extends MapperMethod<Kind>>(
    value: undefined,
    context: ClassFieldDecoratorContext<This, Method>,
  ): (method: Method) => Method;
  <Field extends string>(prototype: Readonly<Record<Field, MapperMethod<Kind>>>, field: Field): void;
}

interface ForDatabase {
  readonly databaseId?: string;
}

type TextDecorator<Kind extends Operation> = (
  sql: string | readonly string[],
  options?: ForDatabase,
) => FieldDecorator<Kind>;
type ProviderDecorator<Kind extends Operation> = (
  provider: Exclude<Sql, string>,
  options?: ForDatabase,
) => FieldDecorator<Kind>;

function misplaced(name: string, kind: 'class' | 'field'): TybatisError {
  return new TybatisError('INVALID_MAPPER', `@${name} is a decorator for a ${kind}`);
}

function onClass(name: string, notes: Parameters<typeof noteOnClass>[1]): ClassDecorator {
  return (mapperClass, context?: Partial<DecoratorContext>) => {
    if (context !== undefined && context.kind !== 'class') throw misplaced(name, 'class');
    noteOnClass(mapperClass, notes);
  };
}

function onField<Kind extends Operation>(
  name: string,
  change: (method: MapperMethod) => Partial<MapperMethod>,
): FieldDecorator<Kind> {
  const changeOf = (field: PropertyKey) => (method: unknown) => {
    if (!isMapperMethod(method)) {
      const reason = `@${name} needs its field ${String(field)} set to selectOne(), insert() or the like`;
      throw new TybatisError('INVALID_MAPPER', reason);
    }
    const changed = change(method);
    return { ...method, ...changed, options: { ...method.options, ...changed.options } };
  };
  function decorator(target: unknown, context?: DecoratorContext | string, descriptor?: PropertyDescriptor): unknown {
    if (typeof context === 'object' && context.kind === 'field') return changeOf(context.name);
    if (typeof context !== 'string' || typeof target !== 'object' || !target || descriptor?.value || descriptor?.get)
      throw misplaced(name, 'field');
    noteOnField(target, context, changeOf(context));
    return undefined;
  }
  return decorator as FieldDecorator<Kind>;
}

function withOptions<Kind extends Operation>(name: string, options: MethodOptions): FieldDecorator<Kind> {
  return onField(name, () => ({ options }));
}

function withSql<Kind extends Operation>(name: string): TextDecorator<Kind> & ProviderDecorator<Kind> {
  const verb = name.replace('Provider', '').toLowerCase();
  return (given: Sql | readonly string[], { databaseId }: ForDatabase = {}) =>
    onField(name, ({ operation, sql: earlier, options: { byDatabaseId }, location }) => {
      const refuse = (problem: string): never => {
        throw new TybatisError('INVALID_MAPPER', `@${name} ${problem}`, { location });
      };
      if (!operation.startsWith(verb)) refuse(`cannot go on a method of the kind ${operation}`);
      if ((databaseId === undefined ? earlier : byDatabaseId?.[databaseId]) !== undefined)
        refuse('gives the method its SQL twice');
      const sql = typeof given === 'object' ? given.join(' ') : given;
      return databaseId === undefined ? { sql } : { options: { byDatabaseId: { ...byDatabaseId, [databaseId]: sql } } };
    });
}

/**
 * Makes a class a mapper. List the class in the factory's `mappers`, and pass it to `getMapper`.
 *
 * @example
 * \@Mapper('products')
 * class ProductMapper {
 *   \@Select('select id, name from product where id = #{id}')
 *   byId = selectOne<number, Product>();
 * }
 */
export function Mapper(namespace: string, options: MapperOptions = {}): ClassDecorator {
  if (typeof namespace !== 'string') {
    throw new TybatisError('INVALID_MAPPER', "@Mapper needs a namespace, as in @Mapper('orders')");
  }
  return onClass('Mapper', { namespace, options, location: callerLocation(Mapper) });
}

/** Caches the mapper's selects, as `<cache>` does. */
export function CacheNamespace(cache: CacheDefinition = {}): ClassDecorator {
  return onClass('CacheNamespace', { options: { cache } });
}

/** Shares another mapper's cache, as `<cache-ref>` does. */
export function CacheNamespaceRef(target: string | CodeMapper): ClassDecorator {
  const cacheRef = typeof target === 'string' ? target : declarationOf(target).namespace;
  return onClass('CacheNamespaceRef', { options: { cacheRef } });
}

/** Gives a select method its SQL. Dynamic SQL goes inside `<script>`. */
export const Select: TextDecorator<SelectOperation> = withSql('Select');
/** Gives an insert method its SQL. Dynamic SQL goes inside `<script>`. */
export const Insert: TextDecorator<'insert'> = withSql('Insert');
/** Gives an update method its SQL. Dynamic SQL goes inside `<script>`. */
export const Update: TextDecorator<'update'> = withSql('Update');
/** Gives a delete method its SQL. Dynamic SQL goes inside `<script>`. */
export const Delete: TextDecorator<'delete'> = withSql('Delete');
/** Gives a select method a function that makes its SQL from each call's parameters. */
export const SelectProvider: ProviderDecorator<SelectOperation> = withSql('SelectProvider');
/** Gives an insert method a function that makes its SQL from each call's parameters. */
export const InsertProvider: ProviderDecorator<'insert'> = withSql('InsertProvider');
/** Gives an update method a function that makes its SQL from each call's parameters. */
export const UpdateProvider: ProviderDecorator<'update'> = withSql('UpdateProvider');
/** Gives a delete method a function that makes its SQL from each call's parameters. */
export const DeleteProvider: ProviderDecorator<'delete'> = withSql('DeleteProvider');

/** The method's result map. With an `id`, other methods and XML mappers can use it too. */
export function Results(
  results: readonly ResultOptions[],
  { id, ...map }: Omit<ResultMapOptions, 'results'> & { readonly id?: string } = {},
): FieldDecorator<SelectOperation> {
  return onField('Results', () => ({ resultMapId: id, options: { resultMap: { ...map, results } } }));
}

/** Names a result map in code or XML; several for several result sets. */
export function ResultMap(...ids: [string, ...string[]]): FieldDecorator<SelectOperation> {
  return withOptions('ResultMap', { resultMap: ids.join(',') });
}

/** Sets what an XML statement has as attributes, such as `keyProperty` or `timeout`. */
export function Options(
  options: Omit<SelectOptions & WriteOptions, 'results' | 'resultMap' | 'selectKey' | 'byDatabaseId'>,
): FieldDecorator<Operation> {
  return withOptions('Options', options);
}

/** Runs a select before or after the write and stores its result in the parameter, as `<selectKey>` does. */
export function SelectKey(selectKey: SelectKeyOptions): FieldDecorator<'insert' | 'update'> {
  return onField('SelectKey', ({ options }) => ({
    options: { selectKey: [options.selectKey ?? [], selectKey].flat() },
  }));
}

/** The property by which a `selectMap` method keys its rows. */
export function MapKey(mapKey: string): FieldDecorator<'selectMap'> {
  return withOptions('MapKey', { mapKey });
}
