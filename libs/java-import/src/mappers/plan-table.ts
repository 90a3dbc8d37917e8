import type { Application } from '../application.js';
import { textOf } from '../java/constants.js';
import { annotationOf, lastName, memberName, type Annotation, type Expression, type JavaType } from '../java/syntax.js';
import { selfType, type Type } from '../java/type-index.js';
import { allProperties, classChain, type Property } from '../models/read-model.js';
import { isPrimitive, shapeOf } from '../models/value-types.js';
import { relaxed } from '../settings/spring-files.js';
import { Code } from '../write/print.js';
import { AnnotationReader, withoutUndefined } from './read-annotations.js';

/** The table methods of a mapper that extends a library's base mapper. */
export interface TablePlan {
  readonly library: 'plus' | 'tk';
  readonly entity: Type;
  /** For `tableMethods`, but for `resultType` and `onInsert`. */
  readonly options: {
    readonly table: string;
    readonly key: string | readonly string[];
    readonly columns: Readonly<Record<string, unknown>>;
    readonly version?: string | undefined;
    readonly softDelete?: object | undefined;
  };
  /** Where the application makes the key. */
  readonly newKey: 'number' | 'uuid' | undefined;
  /** When each field is written, for `plusMethods`. */
  readonly strategies: Readonly<Record<string, unknown>>;
  /** The table methods that cannot work, with why. */
  readonly refused: ReadonlyMap<string, string>;
  /** The fields that Java code fills. */
  readonly filled: readonly string[];
}

const byKey = [
  'selectById',
  'selectByIds',
  'selectBatchIds',
  'updateById',
  'updateMany',
  'upsert',
  'deleteById',
  'deleteByIds',
  'deleteBatchIds',
];
const deletes = ['deleteById', 'deleteByIds', 'deleteBatchIds', 'delete'];
const strategyNames: Partial<Record<string, string>> = {
  ignored: 'always',
  always: 'always',
  notnull: 'notNull',
  notempty: 'notEmpty',
  never: 'never',
};

/** The base mapper of a library that an interface extends. Its first type argument is the entity. */
export function baseMapperOf(
  { index }: Application,
  source: JavaType,
): { library: TablePlan['library']; entity: Type | undefined } | undefined {
  const lineage = index.lineage(selfType(source));
  const wildcards = lineage.flatMap((type) => type.source?.header.imports.filter((name) => name.endsWith('*')) ?? []);
  for (const { name, args } of lineage.filter((type) => !type.source && type.name.endsWith('Mapper'))) {
    const origins = name.includes('.') ? [name] : wildcards;
    if (origins.some((each) => each.startsWith('tk.mybatis.'))) return { library: 'tk', entity: args[0] };
    if (origins.some((each) => /^com\.(?:baomidou|github\.yulichang)\./.test(each)))
      return { library: 'plus', entity: args[0] };
  }
  return undefined;
}

/** Both libraries put an underscore before every capital, so `userID` is `user_i_d`. */
function snakeCase(name: string): string {
  return name.replaceAll(/(?<!^)[A-Z]/g, '_$&').toLowerCase();
}

/** Reads an entity's annotations, and the settings that stand in for those it lacks. */
class EntityReader {
  readonly refused = new Map<string, string>();

  constructor(
    readonly app: Application,
    readonly entity: Type,
    readonly source: JavaType,
    readonly library: TablePlan['library'],
  ) {}

  setting(name: string): string | undefined {
    return this.app.config.find(`globalconfig\\.(?:dbconfig\\.)?${name}`)[0]?.value;
  }

  text(value: Expression | undefined, scope: JavaType): string | undefined {
    const text = textOf(this.app.index, value, scope);
    if (text === undefined && value && value.kind !== 'literal')
      this.app.notes.add(
        'table',
        scope.place,
        `An annotation of ${scope.name} has a constant that is not among the sources, so the default name stands in. Import its module too, or mend the name in the mapper.`,
      );
    return text;
  }

  /** tk.mybatis inherits a class's annotations. MyBatis-Plus does so since 3.5.2. */
  classAnnotation(name: string): (Annotation & { scope: JavaType }) | undefined {
    const scope = classChain(this.app.index, this.entity).findLast(
      ({ source }) => source && annotationOf(source, name),
    )?.source;
    const annotation = scope && annotationOf(scope, name);
    return annotation && { ...annotation, scope };
  }

  defaultName(name: string, isTable: boolean): string {
    if (this.library === 'plus') {
      const isSnake = isTable
        ? this.setting('tableunderline') !== 'false'
        : this.app.config.settings.mapUnderscoreToCamelCase;
      const plain = isSnake ? snakeCase(name) : name.charAt(0).toLowerCase() + name.slice(1);
      return this.setting('capitalmode') === 'true' ? plain.toUpperCase() : plain;
    }
    const style = relaxed(
      memberName(this.classAnnotation('NameStyle')?.values.value) ?? this.app.config.tkStyle ?? 'camelhump',
    );
    const plain = style.startsWith('camelhump') ? snakeCase(name) : name;
    return style.endsWith('uppercase')
      ? plain.toUpperCase()
      : style.endsWith('lowercase')
        ? plain.toLowerCase()
        : plain;
  }

  table(): string {
    const annotation = this.classAnnotation(this.library === 'plus' ? 'TableName' : 'Table');
    const { values = {}, scope = this.source } = annotation ?? {};
    const given = this.text(values.value ?? values.name, scope);
    const keepsPrefix =
      given === undefined || new AnnotationReader(this.app.index, scope).flag(values.keepGlobalPrefix);
    const name =
      (keepsPrefix ? (this.setting('tableprefix') ?? '') : '') + (given ?? this.defaultName(this.source.name, true));
    return [this.text(values.schema ?? values.catalog, scope) ?? this.setting('schema'), name]
      .filter(Boolean)
      .join('.');
  }

  isColumn({ name, field, owner, type }: Property): boolean {
    const { index } = this.app;
    if (field.modifiers.includes('transient')) return false;
    if (this.library === 'plus') {
      const excluded = this.classAnnotation('TableName');
      const names = excluded && new AnnotationReader(index, excluded.scope).lines(excluded.values.excludeProperty);
      return (
        new AnnotationReader(index, owner).flag(annotationOf(field, 'TableField')?.values.exist) !== false &&
        !names?.split(' ').includes(name)
      );
    }
    if (annotationOf(field, 'Transient')) return false;
    const { kind } = shapeOf(index, type);
    if (annotationOf(field, 'Column', 'ColumnType') || (kind === 'scalar' && !isPrimitive(type))) return true;
    if (kind === 'enum' || isPrimitive(type))
      this.app.notes.add(
        'table',
        field.place,
        `${owner.name}.${name} is no column, as tk.mybatis by default skips primitives and enums. If your settings include them, add it to the mapper's columns.`,
      );
    return false;
  }

  column({ field, owner }: Property): unknown {
    const annotations = field.annotations.filter(({ name }) =>
      (this.library === 'plus' ? /^Table(?:Id|Field)$/ : /^Column(?:Type)?$/).test(name),
    );
    const values = Object.assign({}, ...annotations.map((each) => each.values)) as Annotation['values'];
    const reader = new AnnotationReader(this.app.index, owner);
    const column =
      this.text(values.value ?? values.name ?? values.column, owner) ?? this.defaultName(field.name, false);
    const [insertable, updatable] = [reader.flag(values.insertable), reader.flag(values.updatable)];
    const isNeverWritten = [values.insertStrategy, values.updateStrategy].every((each) => memberName(each) === 'NEVER');
    const unlike = (what: string): unknown =>
      this.app.notes.add(
        'table',
        field.place,
        `${owner.name}.${field.name} has ${what}. Write statements of your own where that matters.`,
      );
    if (reader.flag(values.select) === false) unlike('select = false, but table methods read every column');
    if (values.update) unlike('SQL of its own for updates, which table methods do not use');
    if ((insertable === false) !== (updatable === false))
      unlike('insertable or updatable = false, but table methods write it in both');
    const readOnly = isNeverWritten || (insertable === false && updatable === false) || undefined;
    const options = withoutUndefined({
      ...reader.typing({ name: '', values: { ...values, javaType: undefined } }),
      readOnly,
    });
    return Object.keys(options).length > 0 ? { column, ...options } : column;
  }

  newKey(key: Property): TablePlan['newKey'] {
    const { field, owner, type } = key;
    if (this.library === 'tk') {
      const { values = {} } = annotationOf(field, 'KeySql', 'GeneratedValue') ?? {};
      if (
        values.genId ??
        values.sql ??
        values.genSql ??
        (values.generator && !/^JDBC$/i.test(this.text(values.generator, owner) ?? ''))
      )
        this.app.notes.add(
          'table',
          field.place,
          `The key of ${owner.name} comes from a generator, which is not moved. Give the key in the mapper's onInsert.`,
        );
      return undefined;
    }
    if (this.classAnnotation('KeySequence'))
      this.app.notes.add(
        'table',
        this.source.place,
        `The key of ${this.source.name} comes from a sequence, which is not moved. Make it the column's default.`,
      );
    const own = memberName(annotationOf(field, 'TableId')?.values.type);
    const strategy = relaxed((own === 'NONE' ? undefined : own) ?? this.setting('idtype') ?? 'assignid');
    if (strategy.endsWith('uuid')) return 'uuid';
    if (!/^(?:assignid|idworker)/.test(strategy) || this.classAnnotation('KeySequence')) return undefined;
    if (/^(?:long|String|BigInteger|BigDecimal)$/i.test(lastName(type.name))) return 'number';
    this.app.notes.add(
      'table',
      field.place,
      `The key of ${owner.name} is ASSIGN_ID, which its type cannot hold, so it is left to the database. Give one in the mapper's onInsert if it generates none.`,
    );
    return undefined;
  }

  /** The libraries paste these as SQL, in quotes for a text field. */
  markOf(text: string, { type }: Property): unknown {
    const shape = shapeOf(this.app.index, type);
    const tsType = shape.kind === 'scalar' ? shape.tsType : '';
    if (/^null$/i.test(text)) return null;
    if (tsType === 'string') return text;
    if (tsType === 'boolean') return { '0': false, '1': true, false: false, true: true }[text.toLowerCase()];
    if (tsType === 'Date')
      return /^(?:now\(\)|current_timestamp(?:\(\))?|sysdate(?:\(\))?)$/i.test(text)
        ? new Code('() => new Date()')
        : undefined;
    if (!/^-?\d+$/.test(text)) return undefined;
    return tsType === '' ? new Code(`${text} as never`) : Number(text);
  }

  softDelete(properties: readonly Property[]): object | undefined | string {
    const marked = properties.find(({ field }) => annotationOf(field, 'TableLogic', 'LogicDelete'));
    const property = marked ?? properties.find(({ field }) => field.name === this.setting('logicdeletefield'));
    if (!property) return undefined;
    const { values = {} } = annotationOf(property.field, 'TableLogic', 'LogicDelete') ?? {};
    const reader = new AnnotationReader(this.app.index, property.owner);
    const given = (value: Expression | undefined): string | undefined =>
      this.library === 'plus' ? this.text(value, property.owner) : value && String(reader.amount(value) ?? 0);
    const liveText = given(values.value ?? values.notDeletedValue) ?? this.setting('logicnotdeletevalue') ?? '0';
    const deletedText = given(values.delval ?? values.isDeletedValue) ?? this.setting('logicdeletevalue') ?? '1';
    const [live, deleted] = [this.markOf(liveText, property), this.markOf(deletedText, property)];
    if (live === undefined)
      return `its rows count as deleted unless ${property.name} is ${liveText}, which is no plain value`;
    if (deleted !== undefined) return { property: property.name, live, deleted };
    for (const name of deletes)
      this.refused.set(
        name,
        `marks a row with the SQL ${deletedText}. Give softDelete a function for that value, and remove this line.`,
      );
    return {
      property: property.name,
      live,
      deleted: new Code("() => {\n  throw new Error('Give the value that marks a row as deleted.');\n}"),
    };
  }

  version(properties: readonly Property[]): string | undefined {
    const property = properties.find(({ field }) => annotationOf(field, 'Version'));
    if (!property || /^(?:int|integer|long|short)$/i.test(lastName(property.type.name))) return property?.name;
    for (const name of ['updateById', 'updateMany', 'upsert'])
      this.refused.set(
        name,
        `checks the version ${property.name}, which is no whole number. Write that update as a statement.`,
      );
    return undefined;
  }

  strategies(properties: readonly Property[]): Record<string, unknown> {
    const of = (verb: string): object | undefined => {
      const common = strategyNames[relaxed(this.setting(`(?:${verb}|field)strategy`) ?? '')];
      const own = properties.map(({ name, field }) => {
        const values = annotationOf(field, 'TableField')?.values ?? {};
        return [name, strategyNames[relaxed(memberName(values[`${verb}Strategy`] ?? values.strategy) ?? '')]] as const;
      });
      const all = withoutUndefined({ '*': common === 'notNull' ? undefined : common, ...Object.fromEntries(own) });
      return Object.keys(all).length > 0 ? all : undefined;
    };
    return this.library === 'plus' ? withoutUndefined({ insert: of('insert'), update: of('update') }) : {};
  }
}

/** The table methods for an entity, or why there are none. */
export function planTable(
  app: Application,
  library: TablePlan['library'],
  entity: Type | undefined,
): TablePlan | string {
  const source = entity && shapeOf(app.index, entity).kind === 'model' ? entity.source : undefined;
  if (!entity || !source) return `its entity ${entity?.name ?? 'class'} is not among the sources`;
  const reader = new EntityReader(app, entity, source, library);
  const properties = allProperties(app.index, entity).filter((property) => reader.isColumn(property));
  const marked = properties.filter(({ field }) => annotationOf(field, 'TableId', 'Id', 'MppMultiId'));
  const keys = marked.length > 0 || library === 'tk' ? marked : properties.filter(({ name }) => name === 'id');
  const softDelete = reader.softDelete(properties);
  if (typeof softDelete === 'string') return softDelete;
  const version = reader.version(properties);
  // Table methods need a key. tk.mybatis then takes all columns, and MyBatis-Plus has no methods by id.
  const unmanaged = properties.filter(
    ({ name }) => name !== version && name !== (softDelete as { property?: string } | undefined)?.property,
  );
  const key = (keys.length > 0 ? keys : unmanaged).map(({ name }) => name);
  if (keys.length === 0 && library === 'plus')
    for (const name of byKey)
      reader.refused.set(
        name,
        `needs a key, and ${source.name} has no @TableId. Name the key in tableMethods, and remove this line.`,
      );
  const filled = properties.filter(
    ({ field }) => (memberName(annotationOf(field, 'TableField')?.values.fill) ?? 'DEFAULT') !== 'DEFAULT',
  );
  return {
    library,
    entity,
    options: {
      table: reader.table(),
      key: key.length === 1 && key[0] !== undefined ? key[0] : key,
      columns: Object.fromEntries(properties.map((property) => [property.name, reader.column(property)])),
      version,
      softDelete,
    },
    newKey: keys.length === 1 && keys[0] ? reader.newKey(keys[0]) : undefined,
    strategies: reader.strategies(properties),
    refused: reader.refused,
    filled: filled.map(({ name }) => name),
  };
}
