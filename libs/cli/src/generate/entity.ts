import type { Dialect, ForeignKey, SchemaColumn, SchemaTable } from '@tybatis/mapper/tooling';
import { sameName } from '../sql/scope.js';
import { NameMaker } from './naming.js';

export interface Field extends SchemaColumn {
  readonly property: string;
  /** Its name, or an alias where the name could not stand in a `column` attribute. */
  readonly label: string;
  /** The name and the label, as they are written in a mapper's SQL. */
  readonly nameSql: string;
  readonly labelSql: string;
}

/** A table, under the names that its mapper uses. */
export interface Entity {
  readonly table: SchemaTable;
  readonly tableSql: string;
  readonly namespace: string;
  readonly fields: readonly Field[];
  /** The primary key, or else a unique key that has no NULLs. Empty when there is neither. */
  readonly key: readonly Field[];
}

/** A foreign key, seen from one of its two tables. */
export interface Relation {
  readonly property: string;
  readonly isCollection: boolean;
  readonly other: Entity;
  readonly own: readonly Field[];
  readonly theirs: readonly Field[];
}

/** Empty unless all of them are found. */
export function fieldsNamed(fields: readonly Field[], names: readonly string[]): Field[] {
  const found = names.flatMap((name) => fields.find((field) => sameName(field.name, name)) ?? []);
  return found.length === names.length ? found : [];
}

/** Quoted, and escaped for XML. A mapper looks for `${` twice: as it loads, and in a call. */
function sqlName(name: string, dialect: Dialect): string {
  return dialect
    .quoteName(name)
    .replaceAll('#{', '\\#{')
    .replaceAll('${', () => '\\\\${')
    .replaceAll(/[&<>\r\n\t]/g, (char) => `&#${char.charCodeAt(0)};`);
}

function entityOf(table: SchemaTable, namespace: string, dialect: Dialect): Entity {
  const [properties, labels] = [new NameMaker(), new NameMaker(table.columns.map(({ name }) => name))];
  const fields = table.columns.map((column) => {
    const property = properties.identifier(column.name, 'column');
    const label = /^[\p{L}_][\p{L}\p{Nd}_]*$/u.test(column.name) ? column.name : labels.unique(property);
    return { ...column, property, label, nameSql: sqlName(column.name, dialect), labelSql: sqlName(label, dialect) };
  });
  const keys = table.uniqueKeys.map((names) => fieldsNamed(fields, names));
  const key =
    table.primaryKey.length > 0
      ? fieldsNamed(fields, table.primaryKey)
      : keys.find((one) => one.length > 0 && one.every(({ isNullable }) => !isNullable));
  return { table, tableSql: sqlName(table.name, dialect), namespace, fields, key: key ?? [] };
}

export function entitiesOf(tables: readonly SchemaTable[], dialect: Dialect): Entity[] {
  // The first of these could not be a file's name on Windows.
  const namespaces = new NameMaker(['con', 'prn', 'aux', 'nul']);
  return tables
    .toSorted((a, b) => (a.name < b.name ? -1 : 1))
    .map((table) => entityOf(table, namespaces.identifier(table.name, 'table'), dialect));
}

/** Two tables' names can differ in letter case alone. */
export function entityNamed(entities: readonly Entity[], name: string): Entity | undefined {
  return entities.find(({ table }) => table.name === name) ?? entities.find(({ table }) => sameName(table.name, name));
}

/** `author_id` leads to an `author`. */
function roleOf({ columns }: ForeignKey): string | undefined {
  const [only = '', another] = columns;
  return another === undefined ? /^(.+?)(?:[_ -](?:id|Id|ID|code|no)|Id|ID)$/.exec(only)?.[1] : undefined;
}

function isUnique({ table }: Entity, columns: readonly string[]): boolean {
  const isCovered = (key: readonly string[]): boolean => key.length > 0 && key.every((name) => columns.includes(name));
  return [table.primaryKey, ...table.uniqueKeys].some(isCovered);
}

export function relationsOf(entity: Entity, entities: readonly Entity[]): Relation[] {
  const names = new NameMaker(entity.fields.map(({ property }) => property));
  const relation = (
    name: string,
    isCollection: boolean,
    other: Entity,
    own: readonly string[],
    theirs: readonly string[],
  ): Relation => ({
    property: names.identifier(name, 'related'),
    isCollection,
    other,
    own: fieldsNamed(entity.fields, own),
    theirs: fieldsNamed(other.fields, theirs),
  });
  const referencedBy = ({ referencedDatabase, referencedTable }: ForeignKey): Entity | undefined =>
    referencedDatabase === undefined ? entityNamed(entities, referencedTable) : undefined;
  const parents = entity.table.foreignKeys.flatMap((key) => {
    const other = referencedBy(key);
    // A key to a partitioned table is listed again for each partition.
    return other && !other.table.isInternal
      ? [relation(roleOf(key) ?? other.namespace, false, other, key.columns, key.referencedColumns)]
      : [];
  });
  const children = entities.flatMap((other) => {
    const keys = other.table.isInternal ? [] : other.table.foreignKeys.filter((key) => referencedBy(key) === entity);
    return keys.map((key) => {
      const name =
        keys.length > 1 || other === entity
          ? `${other.namespace} by ${roleOf(key) ?? key.columns.join(' ')}`
          : other.namespace;
      return relation(name, !isUnique(other, key.columns), other, key.referencedColumns, key.columns);
    });
  });
  return [...parents, ...children].filter(({ own, theirs }) => own.length > 0 && own.length === theirs.length);
}
