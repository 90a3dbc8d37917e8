import type { ColumnKind, Span, TokenList } from '@tybatis/mapper/tooling';
import { canBeNull, findColumn, type Scope, type SqlColumn } from './scope.js';

const counts = ['count', 'row_number', 'rank', 'dense_rank', 'exists'];
const pickers = ['min', 'max', 'nullif', 'lag', 'lead', 'first_value', 'last_value', 'abs'];
const functionKinds: readonly (readonly [ColumnKind, string])[] = [
  ['text', 'lower upper concat concat_ws group_concat trim ltrim rtrim substr substring replace hex strftime format'],
  ['integer', 'length char_length instr unixepoch'],
  ['float', 'sum avg total round'],
  ['date', 'date'],
];
const castKinds: readonly (readonly [ColumnKind, RegExp])[] = [
  ['bigint', /int|signed/],
  ['text', /char|text/],
  ['float', /real|double|float/],
  ['binary', /blob|binary/],
];

export function columnNamed(list: TokenList, { start, end }: Span, scope: Scope | undefined): SqlColumn | undefined {
  if (end === start) return undefined;
  return findColumn(scope, list.valueAt(end - 1), end - start > 1 ? list.valueAt(end - 3) : undefined);
}

function callColumn(list: TokenList, name: string, inside: Span, scope: Scope | undefined): SqlColumn {
  if (counts.includes(name)) return { kind: 'integer', isNullable: false };
  if (name === 'cast') {
    const type = list.valueAt(list.find(inside, (at) => list.isWord(at, 'as')) + 1);
    return { kind: castKinds.find(([, pattern]) => pattern.test(type))?.[0] };
  }
  const operands = list.split(inside).map((operand) => expressionColumn(list, operand, scope));
  if (name === 'coalesce' || name === 'ifnull') {
    const kind = operands.find((operand) => operand.kind !== undefined)?.kind;
    return { kind, isNullable: operands.every((operand) => canBeNull(operand) !== false) };
  }
  if (pickers.includes(name)) return { kind: operands[0]?.kind, isNullable: true };
  return { kind: functionKinds.find(([, names]) => names.split(' ').includes(name))?.[0] };
}

function operationColumn(list: TokenList, span: Span, scope: Scope | undefined): SqlColumn {
  const operandsOf = (...symbols: string[]): SqlColumn[] | undefined => {
    const parts = list.split(span, (at) => list.isSymbol(at, ...symbols));
    return parts.length > 1 ? parts.map((part) => expressionColumn(list, part, scope)) : undefined;
  };
  const mayBeNull = (operands: SqlColumn[]): boolean => operands.some((operand) => canBeNull(operand) !== false);
  if (list.find(span, (at) => list.isWord(at, 'case', 'interval', 'select')) < span.end) return {};
  const compared = operandsOf('=', '<', '>', '<=', '>=', '<>', '!=');
  if (compared) return { kind: 'integer', isNullable: mayBeNull(compared) };
  const joined = operandsOf('||');
  if (joined) return { kind: 'text', isNullable: mayBeNull(joined) };
  const terms = operandsOf('+', '-', '*');
  if (terms) return { kind: 'float', isNullable: mayBeNull(terms) };
  return operandsOf('/', '%') ? { kind: 'float', isNullable: true } : {};
}

/** What can be told of an expression from its text. SQLite itself tells nothing of one. */
export function expressionColumn(list: TokenList, span: Span, scope: Scope | undefined): SqlColumn {
  const { start, end } = span;
  if (end <= start) return {};
  if (list.nameFrom(start).end === end) return columnNamed(list, span, scope) ?? {};
  const first = list.tokens[start];
  if (end === start + 1) {
    if (first?.kind === 'number')
      return { kind: /^\d{1,15}$/.test(first.value) ? 'integer' : 'float', isNullable: false };
    return first?.kind === 'string' ? { kind: 'text', isNullable: false } : {};
  }
  if (list.after(start) === end) {
    const inside = list.inside(start);
    if (!list.isWord(inside.start, 'select')) return expressionColumn(list, inside, scope);
    // Only an ungrouped count is sure to give a row.
    const isCount = list.isWord(start + 2, 'count') && list.isWord(list.after(start + 3), 'from');
    const canBeEmpty = list.find(inside, (at) => list.isWord(at, 'group', 'having', 'limit')) < inside.end;
    return isCount ? { kind: 'integer', isNullable: canBeEmpty } : {};
  }
  if (first?.kind === 'word' && list.isSymbol(start + 1, '(')) {
    const next = list.after(start + 1);
    const isWhole = next === end || (list.isWord(next, 'over') && list.after(next + 1) === end);
    if (isWhole) return callColumn(list, first.value, list.inside(start + 1), scope);
  }
  return operationColumn(list, span, scope);
}
