import { refuseUnknownOptions } from '../../base/options.js';
import { didYouMean } from '../../base/suggest.js';
import { TybatisError } from '../../base/tybatis-error.js';
import type { ColumnDefinition, TableDefinition, TableRow } from '../../model/table.js';
import { isObject } from '../../model/values/property-path.js';
import type { ColumnOptions, TableOptions } from './table-api.js';

const tableOptions = ['table', 'key', 'columns', 'version', 'softDelete', 'onInsert', 'onUpdate', 'resultType'];
const columnOptions = ['column', 'javaType', 'jdbcType', 'typeHandler', 'readOnly'];
const namePart = /`[^`]+`|"[^"]+"|[^.]+/g;

function refuse(reason: string): never {
  throw new TybatisError('INVALID_MAPPER', `tableMethods: ${reason}`);
}

function requireOptions(options: unknown, known: readonly string[], owner: string): void {
  if (!isObject(options)) refuse(`${owner} must be an object`);
  refuseUnknownOptions(options, known, `tableMethods: ${owner}`, 'INVALID_MAPPER');
}

/** Names are always quoted for the database at hand, so any quotes that they come in are taken off. */
function bareName(name: unknown, what: string): string {
  if (typeof name !== 'string' || name.trim() === '') refuse(`${what} needs a name`);
  if (/[#$]\{|\0/.test(name)) refuse(`the name of ${what} cannot hold #{, \${ or a NUL`);
  return /^([`"])(.+)\1$/s.exec(name)?.[2] ?? name;
}

function readColumn(property: string, given: string | ColumnOptions): ColumnDefinition {
  const what = `columns.${property}`;
  if (!/^[\p{L}_$][\p{L}\p{N}\p{M}_$]*$/u.test(property) || property in Object.prototype)
    refuse(`"${property}" cannot be the name of a property`);
  const options = typeof given === 'string' ? { column: given } : given;
  requireOptions(options, columnOptions, what);
  const { column, readOnly, ...typing } = options;
  return { ...typing, property, name: bareName(column, what), isReadOnly: readOnly === true };
}

function readColumns(given: TableOptions<TableRow>['columns']): ColumnDefinition[] {
  if (!isObject(given) || Array.isArray(given)) refuse('columns must give the column of each property');
  const columns = Object.entries(given).flatMap(([property, column]) =>
    column === undefined ? [] : [readColumn(property, column)],
  );
  const names = columns.map(({ name }) => name.toLowerCase());
  const repeated = names.find((name, at) => names.indexOf(name) < at);
  if (repeated !== undefined) refuse(`the column ${repeated} is listed twice`);
  return columns;
}

type FindColumn = (property: string, option: string) => ColumnDefinition;

function readSoftDelete(
  options: NonNullable<TableOptions<TableRow>['softDelete']>,
  columnOf: FindColumn,
): TableDefinition['softDelete'] {
  requireOptions(options, ['property', 'live', 'deleted'], 'softDelete');
  const { property, live, deleted } = options;
  if (live === undefined || deleted === undefined || live === deleted)
    refuse('softDelete needs two different values, live and deleted');
  return {
    column: columnOf(property, 'softDelete'),
    live,
    deleted: typeof deleted === 'function' ? (deleted as () => unknown) : () => deleted,
  };
}

/** Checks the options of `tableMethods`, for callers without a compiler too. */
export function readTable(options: TableOptions<TableRow>): TableDefinition {
  requireOptions(options, tableOptions, 'its argument');
  const { table, version, softDelete, onInsert, onUpdate, resultType } = options;
  const columns = readColumns(options.columns);
  const properties = columns.map(({ property }) => property);
  const columnOf: FindColumn = (property, option) =>
    columns[properties.indexOf(property)] ??
    refuse(
      typeof property === 'string'
        ? `${option} names "${property}", which is not in columns${didYouMean(property, properties)}`
        : `${option} must name a property`,
    );
  for (const [name, hook] of Object.entries({ onInsert, onUpdate })) {
    if (hook !== undefined && typeof hook !== 'function') refuse(`${name} must be a function`);
  }
  const parts = (typeof table === 'string' ? table.match(namePart) : undefined) ?? [''];
  const definition: TableDefinition = {
    path: parts.map((part) => bareName(part, 'the table')),
    columns,
    key: [options.key].flat().map((property) => columnOf(property, 'key')),
    version: version === undefined ? undefined : columnOf(version, 'version'),
    softDelete: softDelete === undefined ? undefined : readSoftDelete(softDelete, columnOf),
    resultType,
    onInsert,
    onUpdate,
  };
  if (definition.key.length === 0) refuse('key must name a property');
  const managed = [definition.version, definition.softDelete?.column].filter((column) => column !== undefined);
  if (new Set([...definition.key, ...managed]).size < definition.key.length + managed.length)
    refuse('key, version and softDelete must each name properties of their own');
  if (managed.some(({ isReadOnly }) => isReadOnly)) refuse('the column of version or softDelete cannot be readOnly');
  return definition;
}
