import { builtInType } from '@tybatis/mapper/tooling';
import type { Application } from '../application.js';
import { lastName, type JavaType } from '../java/syntax.js';
import { objectType, type Type, type TypeIndex } from '../java/type-index.js';
import type { Place } from '../notes.js';
import type { TsFile } from '../write/ts-file.js';

/** What a Java type is to a mapper. `javaType` is its name for tybatis. */
export type Shape =
  | { readonly kind: 'scalar'; readonly javaType: string; readonly tsType: string }
  | { readonly kind: 'list' | 'map'; readonly key: Type; readonly item: Type }
  | { readonly kind: 'model' | 'enum' | 'example'; readonly source: JavaType }
  | { readonly kind: 'unknown' };

const tsTypes: Partial<Record<string, string>> = {
  string: 'string',
  integer: 'number',
  long: 'Long',
  bigInteger: 'Long',
  float: 'number',
  decimal: 'string',
  boolean: 'boolean',
  instant: 'Date',
  day: 'string',
  time: 'string',
  bytes: 'Uint8Array',
};
const listNames =
  /^(?:\[\]|Collection|Iterable|Queue|Deque|Vector|(?:Array|Linked|CopyOnWriteArray)?List|(?:Hash|LinkedHash|Tree|Sorted)?Set|JSONArray)$/;
const mapNames =
  /^(?:(?:Hash|LinkedHash|Tree|Sorted|Concurrent|ConcurrentHash|ListOrdered)?Map|Hashtable|Properties|JSONObject)$/;
const needsPackage: Partial<Record<string, string>> = {
  Time: 'java.sql',
  Blob: 'java.sql',
  UUID: 'java.util',
  Year: 'java.time',
  Month: 'java.time',
  YearMonth: 'java.time',
};

export function isPrimitive({ name }: Type): boolean {
  return /^(?:boolean|byte|char|short|int|long|float|double)$/.test(name);
}

/** MyBatis Generator's classes of conditions. */
export function isExample({ fields, nested }: JavaType): boolean {
  return fields.some(({ name }) => name === 'oredCriteria') && nested.some(({ name }) => name === 'Criteria');
}

function scalarOf({ name, args: [item] }: Type): Shape | undefined {
  const simple = name === '[]' && /^byte$/i.test(item?.name ?? '') ? 'byte[]' : lastName(name);
  if (name.includes('.') && !name.startsWith('java.')) return undefined;
  const qualified = needsPackage[simple] === undefined ? undefined : `${needsPackage[simple]}.${simple}`;
  const javaType = name === 'java.sql.Date' ? name : (qualified ?? simple);
  const tsType = tsTypes[builtInType(javaType) ?? ''];
  return tsType === undefined ? undefined : { kind: 'scalar', javaType, tsType };
}

export function shapeOf(index: TypeIndex, type: Type): Shape {
  const { source, isVariable } = type;
  if (isVariable) return { kind: 'unknown' };
  if (source?.kind === 'enum') return { kind: 'enum', source };
  const scalar = source ? undefined : scalarOf(type);
  if (scalar) return scalar;
  const list =
    index.libraryAncestor(type, listNames) ?? (type.name === 'com.github.pagehelper.Page' ? type : undefined);
  if (list) return { kind: 'list', key: objectType, item: list.args[0] ?? objectType };
  const map = index.libraryAncestor(type, mapNames);
  if (map) return { kind: 'map', key: map.args[0] ?? objectType, item: map.args[1] ?? objectType };
  if (!source || source.kind === 'interface') return { kind: 'unknown' };
  return { kind: isExample(source) ? 'example' : 'model', source };
}

/** The name by which tybatis knows how to read and write a type, if it has one. */
export function javaTypeOf(index: TypeIndex, type: Type): string | undefined {
  const shape = shapeOf(index, type);
  if (shape.kind === 'scalar') return shape.javaType;
  if (shape.kind === 'list' || shape.kind === 'map') return shape.kind;
  return 'source' in shape ? shape.source.binaryName : undefined;
}

export function arrayOf(item: string): string {
  return item.includes(' | ') || item.startsWith('readonly') ? `(${item})[]` : `${item}[]`;
}

export function orNull(type: string): string {
  return type === 'unknown' ? type : `${type} | null`;
}

/** Where a type is written. An argument may be a plain object with some of a model's fields, and its lists are not changed. */
export interface TypeUse {
  readonly app: Application;
  readonly file: TsFile;
  readonly place: Place;
  readonly isArgument?: boolean;
}

function noteUnknown({ name, source }: Type, { app, place }: TypeUse): void {
  if (source ?? /^(?:java\.|(?:Object|Serializable|Number|Class|Void|void|Comparable|Enum)$)/.test(name)) return;
  app.notes.addOnce(
    name,
    'model',
    place,
    `${name} is not among the sources, so its type is unknown and its values are as the database gives them. If it is yours, import its module too.`,
  );
}

/** The TypeScript for a Java type, without null. */
export function tsTypeOf(type: Type, use: TypeUse, depth = 0): string {
  const { app, file, isArgument } = use;
  if (type.isVariable) return type.name;
  // A list of itself, as in `class Tree extends ArrayList<Tree>`, has no end.
  if (depth > 8) return 'unknown';
  const inner = (part: Type, own = use): string => tsTypeOf(part, own, depth + 1);
  const shape = shapeOf(app.index, type);
  if (
    type.source &&
    (shape.kind === 'list' || shape.kind === 'map') &&
    type.source.methods.length + type.source.constructors.length + type.source.fields.length > 1
  )
    app.notes.add(
      'model',
      type.source.place,
      `${type.source.name} is a ${shape.kind} with code of its own, which is not moved. Pass a plain ${shape.kind === 'map' ? 'object with the keys that it would compute' : 'array'}.`,
    );
  switch (shape.kind) {
    case 'scalar':
      return shape.tsType === 'Long' ? file.use('./support/types', 'Long', 'type') : shape.tsType;
    case 'list':
      return `${isArgument ? 'readonly ' : ''}${arrayOf(inner(shape.item))}`;
    case 'map':
      return `Record<string, ${inner(shape.item)}>`;
    case 'unknown':
      noteUnknown(type, use);
      return 'unknown';
    default: {
      const args = shape.source.typeParameters.map((_, at) =>
        inner(type.args[at] ?? objectType, { ...use, isArgument: false }),
      );
      const name = app.output.refer(shape.source, file, 'type') + (args.length > 0 ? `<${args.join(', ')}>` : '');
      return isArgument && shape.kind === 'model' ? `Partial<${name}>` : name;
    }
  }
}
