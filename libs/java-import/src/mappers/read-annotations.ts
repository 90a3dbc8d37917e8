import { constantOf, textOf } from '../java/constants.js';
import {
  annotationOf,
  annotationsIn,
  itemsOf,
  memberName,
  type Annotation,
  type Expression,
  type JavaType,
} from '../java/syntax.js';
import type { Type, TypeIndex } from '../java/type-index.js';
import { javaTypeOf } from '../models/value-types.js';
import type { Signature } from './plan.js';
import type { Verb } from './xml-mappers.js';

/** Thrown with the reason why a method is not moved, and what to do. */
export class NotMovable extends Error {}

const sqlAnnotation = /^(?:Select|Insert|Update|Delete)$/;

export function hasSql({ annotations }: Signature['method']): boolean {
  return annotations.some(({ name }) => sqlAnnotation.test(name.replace(/Provider$/, '')));
}

export function withoutUndefined(values: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined));
}

/** Turns MyBatis's annotations into the options of `defineMapper`. */
export class AnnotationReader {
  constructor(
    readonly index: TypeIndex,
    readonly scope: JavaType,
  ) {}

  text(value: Expression | undefined): string | undefined {
    if (value && typeof constantOf(this.index, value, this.scope) !== 'string')
      throw new NotMovable(
        'has an annotation with a constant that is not among the sources. Import its module too, or write the declaration by hand.',
      );
    return textOf(this.index, value, this.scope);
  }

  flag(value: Expression | undefined): boolean | undefined {
    const constant = constantOf(this.index, value, this.scope);
    return typeof constant === 'boolean' ? constant : undefined;
  }

  amount(value: Expression | undefined): number | undefined {
    const constant = constantOf(this.index, value, this.scope);
    return typeof constant === 'bigint' && constant > 0 ? Number(constant) : undefined;
  }

  lines(value: Expression | undefined, separator = ' '): string | undefined {
    return (
      value &&
      itemsOf(value)
        .map((item) => this.text(item) ?? '')
        .join(separator)
        .trim()
    );
  }

  className(value: Expression | undefined): string | undefined {
    if (value?.kind !== 'class') return undefined;
    const type = this.index.resolve({ name: value.name, args: [] }, this.scope);
    return type.source?.binaryName ?? javaTypeOf(this.index, type) ?? type.name;
  }

  typing({ values }: Annotation): Record<string, unknown> {
    const jdbcType = memberName(values.jdbcType);
    return withoutUndefined({
      javaType: this.className(values.javaType),
      jdbcType: jdbcType === 'UNDEFINED' ? undefined : jdbcType,
      typeHandler: this.className(values.typeHandler),
    });
  }

  /** The SQL of `@Select` and its kin, if the method has one. */
  statement({
    method,
  }: Signature): { verb: Verb; sql: string | undefined; byDatabaseId: Record<string, string> | undefined } | undefined {
    const provider = method.annotations.find(
      ({ name }) => name.endsWith('Provider') && sqlAnnotation.test(name.slice(0, -8)),
    );
    if (provider) {
      const writer = [this.className(provider.values.type ?? provider.values.value), this.text(provider.values.method)]
        .filter(Boolean)
        .join('.');
      throw new NotMovable(
        `gets its SQL from the provider ${writer}, which is Java code. Declare it with a function that returns the SQL.`,
      );
    }
    const found = method.annotations.filter(({ name }) => sqlAnnotation.test(name));
    if (!found[0]) return undefined;
    if (annotationOf(method, 'Lang'))
      throw new NotMovable('is written for a language driver, which is Java code. Declare it with SQL in a <script>.');
    const { '': sql, ...others } = Object.fromEntries(
      found.map(({ values }) => [this.text(values.databaseId) ?? '', this.lines(values.value) ?? '']),
    );
    return {
      verb: found[0].name.toLowerCase() as Verb,
      sql,
      byDatabaseId: Object.keys(others).length > 0 ? others : undefined,
    };
  }

  options({ method }: Signature, verb: Verb): Record<string, unknown> {
    const values = annotationOf(method, 'Options')?.values ?? {};
    const flushCache =
      { TRUE: true, FALSE: false }[memberName(values.flushCache) ?? ''] ?? this.flag(values.flushCache);
    const common = {
      timeout: this.amount(values.timeout),
      flushCache,
      statementType: memberName(values.statementType),
    };
    if (verb === 'delete') return common;
    if (verb === 'select') {
      const affectData = this.flag(annotationOf(method, 'Select')?.values.affectData);
      return { ...common, useCache: this.flag(values.useCache), resultSets: this.text(values.resultSets), affectData };
    }
    const selectKeys = method.annotations
      .filter(({ name }) => name === 'SelectKey')
      .map(({ values: key }) =>
        withoutUndefined({
          statement: this.lines(key.statement),
          keyProperty: this.text(key.keyProperty),
          keyColumn: this.text(key.keyColumn),
          before: this.flag(key.before),
          resultType: this.className(key.resultType),
          statementType: memberName(key.statementType),
          databaseId: this.text(key.databaseId),
        }),
      );
    if (selectKeys.length > 0) return { ...common, selectKey: selectKeys.length === 1 ? selectKeys[0] : selectKeys };
    // Before MyBatis 3.5 the property was `id` unless named, and since then nothing is assigned without one.
    return this.flag(values.useGeneratedKeys)
      ? { ...common, keyProperty: this.text(values.keyProperty), keyColumn: this.text(values.keyColumn) }
      : common;
  }

  /** How a select's rows are mapped: the options, and any result map that they name. */
  results({ method }: Signature, row: Type): { options: Record<string, unknown>; resultMaps?: Record<string, object> } {
    const resultMap = this.lines(annotationOf(method, 'ResultMap')?.values.value, ',');
    if (resultMap !== undefined) return { options: { resultMap } };
    const type =
      this.className(annotationOf(method, 'ResultType')?.values.value) ??
      javaTypeOf(this.index, row) ??
      (/^(?:Object|void)$/.test(row.name) ? 'object' : row.name);
    const repeated = (container: string, name: string): Annotation[] => [
      ...annotationsIn(annotationOf(method, container)?.values.value),
      ...method.annotations.filter((each) => each.name === name),
    ];
    const map = this.#resultMap(
      repeated('Results', 'Result'),
      repeated('ConstructorArgs', 'Arg'),
      annotationOf(method, 'TypeDiscriminator'),
    );
    const id = this.text(annotationOf(method, 'Results')?.values.id);
    if (id === undefined && Object.keys(map).length === 0) return { options: { resultType: type } };
    const ownId = id ?? `${method.name}Result`;
    const cases = (map.discriminator as { cases: Record<string, { extends?: string }> } | undefined)?.cases ?? {};
    for (const each of Object.values(cases)) each.extends = ownId;
    return { options: { resultMap: ownId }, resultMaps: { [ownId]: { type, ...map } } };
  }

  #nested(annotation: Annotation | undefined): object | undefined {
    const values = annotation?.values ?? {};
    const nested = withoutUndefined({
      select: this.text(values.select),
      fetchType: { LAZY: 'lazy', EAGER: 'eager' }[memberName(values.fetchType) ?? ''],
      resultMap: this.text(values.resultMap),
      columnPrefix: this.text(values.columnPrefix),
    });
    return Object.keys(nested).length > 0 ? nested : undefined;
  }

  #mapping(annotation: Annotation): object {
    const { values } = annotation;
    return withoutUndefined({
      property: this.text(values.property ?? values.name),
      column: this.text(values.column),
      id: this.flag(values.id),
      ...this.typing(annotation),
      one: this.#nested(annotation.name === 'Arg' ? annotation : annotationsIn(values.one)[0]),
      many: this.#nested(annotationsIn(values.many)[0]),
    });
  }

  #resultMap(
    results: readonly Annotation[],
    args: readonly Annotation[],
    discriminator?: Annotation,
  ): Record<string, unknown> {
    const mappings = (list: readonly Annotation[]): object[] | undefined =>
      list.length > 0 ? list.map((each) => this.#mapping(each)) : undefined;
    const cases = annotationsIn(discriminator?.values.cases).map(
      ({ values }) =>
        [
          this.text(values.value) ?? '',
          {
            type: this.className(values.type),
            ...this.#resultMap(annotationsIn(values.results), annotationsIn(values.constructArgs)),
          },
        ] as const,
    );
    return withoutUndefined({
      constructorArgs: mappings(args),
      results: mappings(results),
      discriminator: discriminator && {
        column: this.text(discriminator.values.column),
        ...this.typing(discriminator),
        cases: Object.fromEntries(cases),
      },
    });
  }

  /** `cache` and `cacheRef` of the interface. */
  cacheOptions(): Record<string, unknown> {
    const reference = annotationOf(this.scope, 'CacheNamespaceRef')?.values;
    const values = annotationOf(this.scope, 'CacheNamespace')?.values;
    const readWrite = this.flag(values?.readWrite);
    const cache = withoutUndefined({
      eviction: /(Lru|Fifo|Soft|Weak)Cache$/.exec(this.className(values?.eviction) ?? '')?.[1]?.toUpperCase(),
      flushInterval: this.amount(values?.flushInterval),
      size: this.amount(values?.size),
      readOnly: readWrite === undefined ? undefined : !readWrite,
      blocking: this.flag(values?.blocking),
    });
    return withoutUndefined({
      cache: values && (Object.keys(cache).length > 0 ? cache : true),
      cacheRef: this.className(reference?.value) ?? textOf(this.index, reference?.name, this.scope),
    });
  }
}
