import { orNull, print, stringLiteral, type TsProperty } from '../types/ts-type.js';
import type { ValueTypes } from '../types/value-types.js';
import type { Entity, Field } from './entity.js';
import { capitalized } from './naming.js';

/** `tableMethods` takes quotes off a name, and reads a dot outside them as the end of a schema. */
function nameLiteral(name: string): string {
  return stringLiteral(/[."`]/.test(name) ? (name.includes('`') ? `"${name}"` : `\`${name}\``) : name);
}

function columnEntry(
  { property, name, kind, isComputed, isSetOnUpdate, isAutoIncrement }: Field,
  isKey: boolean,
): string {
  // JSON is read as a value, so it must be written from one.
  const options = [
    ...(kind === 'json' ? ["typeHandler: 'json'"] : []),
    ...(isComputed || isSetOnUpdate || (isAutoIncrement && !isKey) ? ['readOnly: true'] : []),
  ];
  const column = nameLiteral(name);
  return `      ${property}: ${options.length === 0 ? column : `{ column: ${column}, ${options.join(', ')} }`},\n`;
}

/** Why `tableMethods` cannot serve a table, if it cannot. */
export function whyNoTableMethods({ table, key, fields }: Entity): string | undefined {
  if (key.length === 0) return 'it has no key';
  if (fields.every(({ isComputed }) => isComputed)) return 'none of its columns can be written';
  return [table, ...fields].some(({ name }) => /[#$]\{/.test(name)) ? 'a name in it holds #{ or ${' : undefined;
}

/** A TypeScript module with the type of a table's rows, and a mapper of its table methods. */
export function tableMapper({ table, namespace, fields, key }: Entity, values: ValueTypes): string {
  const row = `${capitalized(namespace)}Row`;
  const properties = fields.map((field): [string, TsProperty] => {
    const type = values.read({ kind: 'scalar', scalar: 'natural' }, { kind: field.kind, declared: field });
    return [field.property, { type: orNull(type, field.isNullable && !key.includes(field)), isOptional: false }];
  });
  const keys = key.map(({ property }) => stringLiteral(property));
  return `import { defineMapper, tableMethods } from 'tybatis';

export interface ${row} ${print({ kind: 'object', properties: new Map(properties), isOpen: false })}

export const ${namespace}Mapper = defineMapper(${stringLiteral(namespace)}, {
  ...tableMethods<${row}, ${keys.join(' | ')}>({
    table: ${nameLiteral(table.name)},
    key: ${keys.length > 1 ? `[${keys.join(', ')}]` : keys.join('')},
    columns: {
${fields.map((field) => columnEntry(field, key.includes(field))).join('')}    },
  }),
});
`;
}
