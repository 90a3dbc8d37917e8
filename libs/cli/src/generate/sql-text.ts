import type { Entity, Field } from './entity.js';

const lineWidth = 100;

export function placeholder({ property, kind }: Field): string {
  return kind === 'json' ? `#{${property}, typeHandler=json}` : `#{${property}}`;
}

export function equation(field: Field): string {
  return `${field.nameSql} = ${placeholder(field)}`;
}

export function whereClause(fields: readonly Field[]): string {
  return `where ${fields.map(equation).join(' and ')}`;
}

export function orderClause({ key }: Entity): string[] {
  return key.length === 0 ? [] : [`order by ${key.map(({ nameSql }) => nameSql).join(', ')}`];
}

/** The items with commas between them, on as few lines as fit. */
export function commaLines(items: readonly string[]): string[] {
  const lines: string[] = [];
  for (const [index, item] of items.entries()) {
    const text = index < items.length - 1 ? `${item},` : item;
    const last = lines.at(-1);
    if (last !== undefined && last.length + text.length < lineWidth) lines[lines.length - 1] = `${last} ${text}`;
    else lines.push(text);
  }
  return lines;
}

export function selectList({ fields }: Entity): string[] {
  return commaLines(
    fields.map(({ nameSql, labelSql }) => (labelSql === nameSql ? nameSql : `${nameSql} as ${labelSql}`)),
  );
}

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => (line === '' ? '' : `  ${line}`));
}

/** `opening` is the element's name and attributes. */
export function element(opening: string, lines: readonly string[]): string[] {
  return [`<${opening}>`, ...indented(lines), `</${opening.split(' ')[0] ?? ''}>`];
}
