import type { Dialect } from '@tybatis/mapper/tooling';
import type { Entity, Field } from './entity.js';
import { commaLines, element, equation, indented, placeholder, whereClause } from './sql-text.js';

/** It holds for null too. */
function isGiven({ property }: Field): string {
  return `_parameter.isGiven('${property}')`;
}

/** Where a column cannot hold NULL, null asks for its default as well. */
function overridesDefault(field: Field): string {
  return field.isNullable ? isGiven(field) : `${field.property} != null`;
}

function when(test: string, text: string): string {
  return `<if test="${test}">${text},</if>`;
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
      ...optional.map((field) => when(overridesDefault(field), textOf(field))),
    ];
    return element('trim prefix="(" suffix=")" suffixOverrides=","', lines);
  };
  const lists = [...list(({ nameSql }) => nameSql), 'values', ...list(placeholder)];
  if (always.length > 0) return lists;
  const tests = optional.map(overridesDefault).join(' or ');
  const anyGiven = optional.some(({ isNullable }) => isNullable) ? `_parameter != null and (${tests})` : tests;
  return element('choose', [...element(`when test="${anyGiven}"`, lists), `<otherwise>${allDefaults}</otherwise>`]);
}

/** With nothing given it sets a column to itself, and so still tells whether the row exists. */
function patchAssignments(fields: readonly Field[]): string[] {
  const unchanged = fields.slice(0, 1).map(({ nameSql }) => `${nameSql} = ${nameSql}`);
  return element('set', [
    ...fields.map((field) => when(isGiven(field), equation(field))),
    when(`!(${fields.map(isGiven).join(' or ')})`, unchanged.join()),
  ]);
}

/** Has the insert hand back the counters, and where the database can, any part of the key that has a default. */
function keyAttributes(fields: readonly Field[], key: readonly Field[], { returnsAnyKey }: Dialect): string {
  const generated = fields.filter(
    (field) => field.isAutoIncrement || (returnsAnyKey && field.hasDefault && key.includes(field)),
  );
  if (generated.length === 0) return '';
  const names = generated.map(({ name }) => name.replaceAll(/[&<"]/g, (char) => `&#${char.charCodeAt(0)};`));
  const keyColumn = returnsAnyKey ? ` keyColumn="${names.join()}"` : '';
  return ` useGeneratedKeys="true" keyProperty="${generated.map(({ property }) => property).join()}"${keyColumn}`;
}

/** The INSERT, and for a table with a key its UPDATEs and DELETE. A view gets none, nor does a materialized one. */
export function writeStatements({ table, tableSql: name, fields, key }: Entity, dialect: Dialect): string[][] {
  if (table.viewSql !== undefined || (fields.length > 0 && fields.every(({ isComputed }) => isComputed))) return [];
  const writable = fields.filter((field) => !field.isComputed && !field.isAutoIncrement);
  const insert = element(`insert id="insert"${keyAttributes(fields, key, dialect)}`, [
    `insert into ${name}`,
    ...insertLists(writable, dialect),
  ]);
  if (key.length === 0) return [insert];

  // A row that was read carries its old time. Writing that back would keep ON UPDATE from setting a new one.
  const changeable = writable.filter((field) => !key.includes(field) && !field.isSetOnUpdate);
  const where = whereClause(key);
  const updates = [
    element('update id="update"', [`update ${name} set`, ...indented(commaLines(changeable.map(equation))), where]),
    [
      '<!-- Changes only the columns that are given, and null clears one. -->',
      ...element('update id="patch"', [`update ${name}`, ...patchAssignments(changeable), where]),
    ],
  ];
  return [
    insert,
    ...(changeable.length > 0 ? updates : []),
    element('delete id="delete"', [`delete from ${name} ${where}`]),
  ];
}
