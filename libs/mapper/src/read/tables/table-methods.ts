import type { TableAction } from '../../model/table.js';
import { callerLocation } from '../code/caller-location.js';
import type { MapperMethod, MethodOptions, Operation } from '../code/code-mapper.js';
import { readTable } from './read-table.js';
import type { Patch, PropertyName, TableMethods, TableOptions } from './table-api.js';

/** The key's properties, as far as the compiler was told of them. */
type KeyPart<Row, Key extends keyof Row> = [PropertyName<Row>] extends [Key] ? Patch<Row> : Pick<Row, Key>;

type WithKey<Row, Key extends keyof Row> = TableMethods<Row, NonNullable<Row[Key]>, Patch<Row> & KeyPart<Row, Key>>;

/**
 * The sixteen methods that read and write one table, to spread into `defineMapper`. They need no SQL.
 * Where the key is not `id`, name it for the compiler too: `tableMethods<User, 'userId'>`.
 *
 * @example
 * const notes = defineMapper('notes', {
 *   ...tableMethods<Note>({ table: 'note', key: 'id', columns: { id: 'id', createdBy: 'created_by' } }),
 * });
 * await db.getMapper(notes).selectById(1);
 */
export function tableMethods<Row extends object>(
  options: TableOptions<NoInfer<Row>, 'id' & keyof Row>,
): WithKey<Row, 'id' & keyof Row>;
/** The methods of a table whose key is one property. */
export function tableMethods<Row extends object, Key extends PropertyName<Row> = PropertyName<Row>>(
  options: TableOptions<NoInfer<Row>, Key>,
): WithKey<Row, Key>;
/** The methods of a table with a composite key. An id is then an object with the key's properties. */
export function tableMethods<Row extends object, Key extends PropertyName<Row> = PropertyName<Row>>(
  options: TableOptions<NoInfer<Row>, readonly Key[]>,
): TableMethods<Row, KeyPart<Row, Key>, Patch<Row> & KeyPart<Row, Key>>;
export function tableMethods(
  options: TableOptions<Record<string, unknown>>,
): Record<keyof TableMethods<unknown, unknown, unknown>, MapperMethod> {
  const table = readTable(options);
  const location = callerLocation(tableMethods);
  const method = (operation: Operation, action: TableAction, own: MethodOptions = {}): MapperMethod => ({
    operation,
    // Linking writes it, when the database is known.
    sql: '',
    options: own,
    tableMethod: { table, action },
    location,
  });
  const rows: MethodOptions = {
    resultType: table.resultType,
    results: table.columns.map((column) => {
      const { property, name, javaType, jdbcType, typeHandler } = column;
      return { property, column: name, id: table.key.includes(column), javaType, jdbcType, typeHandler };
    }),
  };
  return {
    selectById: method('selectOne', 'selectById', rows),
    selectByIds: method('selectList', 'selectByIds', rows),
    selectOne: method('selectOne', 'select', rows),
    selectList: method('selectList', 'select', rows),
    selectPage: method('selectPage', 'selectPage', rows),
    selectCursor: method('selectCursor', 'select', rows),
    selectCount: method('selectOne', 'selectCount', { resultType: 'int' }),
    insert: method('insert', 'insert'),
    insertMany: method('insert', 'insertMany'),
    upsert: method('insert', 'upsert'),
    updateById: method('update', 'updateById'),
    updateMany: method('update', 'updateMany'),
    update: method('update', 'update', { params: ['patch', 'example'] }),
    deleteById: method('delete', 'deleteById'),
    deleteByIds: method('delete', 'deleteByIds'),
    delete: method('delete', 'delete'),
  };
}
