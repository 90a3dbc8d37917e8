import type { Environment } from '../../model/environment.js';
import type { ColumnDefinition, Table, TableColumn, TableDefinition } from '../../model/table.js';

/** Gives a table the quotes of one database, and its columns the types that the application registered. */
export function linkTable(definition: TableDefinition, { dialect, types }: Environment): Table {
  const { path, columns, key, version, softDelete, resultType } = definition;
  const linked = new Map<ColumnDefinition, TableColumn>();
  const link = (column: ColumnDefinition): TableColumn => {
    const known = linked.get(column);
    if (known) return known;
    const fieldType = types.typeAt(resultType, [column.property]);
    const { javaType = typeof fieldType === 'string' ? fieldType : undefined, jdbcType, typeHandler } = column;
    const typing = Object.entries({ javaType, jdbcType, typeHandler })
      .map(([name, value]) => (value === undefined ? '' : `,${name}=${value}`))
      .join('');
    const made: TableColumn = { ...column, sql: dialect.quoteName(column.name), bind: (at) => `#{${at}${typing}}` };
    linked.set(column, made);
    return made;
  };
  return {
    ...definition,
    sql: path.map((name) => dialect.quoteName(name)).join('.'),
    columns: columns.map(link),
    key: key.map(link),
    version: version && link(version),
    softDelete: softDelete && { ...softDelete, column: link(softDelete.column) },
  };
}
