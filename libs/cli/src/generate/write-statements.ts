import type { Dialect } from '@tybatis/mapper/tooling';
import type { Entity, Field } from './entity.js';
import { commaLines, element, equation, indented, placeholder, whereClause } from './sql-text.js';

function ifGiven(field: Field, text: string): string {
  return `<if test="${field.property} != null">${text},</if>`;
}

/** A column that has a default is left out unless the caller gives it a value. */
function insertLists(fields: readonly Field[], dialect: Dialect): string[] {
  const [always, optional] = [
    fields.filter(({ hasDefault }) => !hasDefault),
    fields.filter(({ hasDefault }) => hasDefault),
  ];
  const allDefaults = dialect.defaultValues;
  if (fields.length === 0) return [allDefaults];
  const list = (textOf: (field: Field) => string): string[] => {
    const fixed = commaLines(always.map(textOf));
    if (optional.length === 0) return fixed.length === 1 ? [`(${fixed.join()})`] : ['(', ...indented(fixed), ')'];
    const lines = [
      ...fixed.map((line) => line.replace(/,?$/, ',')),
      ...optional.map((field) => ifGiven(field, textOf(field))),
    ];
    return element('trim prefix="(" suffix=")" suffixOverrides=","', lines);
  };
  const lists = [...list(({ nameSql }) => nameSql), 'values', ...list(placeholder)];
  if (always.length > 0) return lists;
  const anyGiven = optional.map(({ property }) => `${property} != null`).join(' or ');
  return element('choose', [...element(`when test="${anyGiven}"`, lists), `<otherwise>${allDefaults}</otherwise>`]);
}

/** The INSERT, and for a table with a key its UPDATEs and DELETE. A view gets none. */
export function writeStatements({ table, tableSql: name, fields, key }: Entity, dialect: Dialect): string[][] {
  if (table.viewSql !== undefined) return [];
  const generated = fields.find(({ isAutoIncrement }) => isAutoIncrement);
  const writable = fields.filter((field) => !field.isComputed && field !== generated);
  const keyAttributes = generated ? ` useGeneratedKeys="true" keyProperty="${generated.property}"` : '';
  const insert = element(`insert id="insert"${keyAttributes}`, [
    `insert into ${name}`,
    ...insertLists(writable, dialect),
  ]);
  if (key.length === 0) return [insert];

  const changeable = writable.filter((field) => !key.includes(field));
  const where = whereClause(key);
  const selective = element(
    'set',
    changeable.map((field) => ifGiven(field, equation(field))),
  );
  const updates = [
    element('update id="update"', [`update ${name} set`, ...indented(commaLines(changeable.map(equation))), where]),
    [
      '<!-- Changes only the columns that are given a value. -->',
      ...element('update id="patch"', [`update ${name}`, ...selective, where]),
    ],
  ];
  return [
    insert,
    ...(changeable.length > 0 ? updates : []),
    element('delete id="delete"', [`delete from ${name} ${where}`]),
  ];
}
