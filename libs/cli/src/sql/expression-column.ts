import type { ColumnKind, Span, TokenList } from '@tybatis/mapper/tooling';
import { canBeNull, findColumn, oneOf, whetherAnyIsNull, type Scope, type SqlColumn } from './scope.js';

const counts = ['count', 'row_number', 'rank', 'dense_rank', 'exists'];
/** Each gives the value of its first argument, or NULL. */
const pickers = ['nullif', 'first_value', 'last_value', 'nth_value'];
const functionKinds: readonly (readonly [ColumnKind, string])[] = [
  ['text', 'lower upper concat concat_ws group_concat trim ltrim rtrim replace hex strftime format'],
  ['integer', 'length char_length instr unixepoch'],
  ['float', 'avg total round'],
  ['date', 'date'],
];
const castKinds: readonly (readonly [ColumnKind, RegExp])[] = [
  ['bigint', /int|signed/],
  ['text', /char|text/],
  ['float', /real|double|float/],
  ['binary', /blob|binary/],
];
const testWords = ['and', 'or', 'not', 'is', 'in', 'like', 'glob', 'between', 'isnull', 'notnull'];
const comparisons = ['=', '==', '<', '>', '<=', '>=', '<>', '!='];
const knownSymbols = [...comparisons, '+', '-', '*', '/', '%', '||', '.', '('];
/** A number holds every whole number of this many digits. */
const exactDigits = 15;

export function columnNamed(list: TokenList, { start, end }: Span, scope: Scope | undefined): SqlColumn | undefined {
  if (end === start) return undefined;
  return findColumn(scope, list.valueAt(end - 1), end - start > 1 ? list.valueAt(end - 3) : undefined);
}

/** Whether, as a number, it may be a whole one beyond 2^53. Those arrive as their digits. */
function mayBeWide({ kind, declared, takesAnyKind }: SqlColumn): boolean {
  if (kind !== 'decimal') return !takesAnyKind && kind !== 'integer' && kind !== 'float' && kind !== 'boolean';
  const [, digits, scale = 0] = /\((\d+)(?:\s*,\s*(\d+))?/.exec(declared?.type ?? '') ?? [];
  return digits === undefined || Number(digits) - Number(scale) > exactDigits;
}

function computedKind(operands: readonly SqlColumn[]): ColumnKind {
  return operands.some(mayBeWide) ? 'bigint' : 'float';
}

/** SQLite gives a bound value back as it is, and not as the kind of what it stands beside. */
function kindOfChoice(choices: readonly SqlColumn[]): ColumnKind | undefined {
  return choices.some(({ isBound }) => isBound) ? undefined : oneOf(choices).kind;
}

function callColumn(list: TokenList, name: string, inside: Span, scope: Scope | undefined): SqlColumn {
  if (counts.includes(name)) return { kind: 'integer', isNullable: false };
  if (name === 'cast') {
    const type = list.valueAt(list.find(inside, (at) => list.isWord(at, 'as')) + 1);
    return { kind: castKinds.find(([, pattern]) => pattern.test(type))?.[0] };
  }
  const operands = list
    .split({ ...inside, start: list.skipWords(inside.start, 'distinct') })
    .map((operand) => expressionColumn(list, operand, scope));
  const [first = {}] = operands;
  if (name === 'coalesce' || name === 'ifnull') {
    const answers = operands.map(canBeNull);
    const isNullable = answers.includes(false) ? false : answers.includes(undefined) ? undefined : true;
    return { kind: kindOfChoice(operands), isNullable };
  }
  if (name === 'min' || name === 'max') return { kind: kindOfChoice(operands), isNullable: true };
  if (name === 'lag' || name === 'lead') return { kind: kindOfChoice([first, ...operands.slice(2)]), isNullable: true };
  if (pickers.includes(name)) return { kind: first.kind, isNullable: true };
  if (name === 'abs' || name === 'sum') return { kind: computedKind(operands) };
  if (name === 'substr' || name === 'substring')
    return { kind: first.kind === undefined || first.kind === 'binary' ? first.kind : 'text' };
  return { kind: functionKinds.find(([, names]) => names.split(' ').includes(name))?.[0] };
}

/** The operators are tried from the loosest to the tightest. */
function operationColumn(list: TokenList, span: Span, scope: Scope | undefined): SqlColumn {
  const has = (test: (at: number) => boolean): boolean => list.find(span, test) < span.end;
  const operandsOf = (...symbols: string[]): SqlColumn[] | undefined => {
    const parts = list.split(span, (at) => list.isSymbol(at, ...symbols));
    // A sign has nothing before it.
    const operands = parts.filter(({ start, end }) => end > start);
    return parts.length > 1 ? operands.map((part) => expressionColumn(list, part, scope)) : undefined;
  };
  if (has((at) => list.isKeyword(at, 'case', 'interval', 'select'))) return {};
  if (has((at) => list.isKeyword(at, ...testWords))) return { kind: 'integer' };
  const isSymbolAt = (at: number): boolean => list.tokens[at]?.kind === 'symbol';
  // A tokenizer may give `->` or `<<` as two symbols.
  const isPair = (at: number): boolean => list.isSymbol(at, '-', '<', '>') && list.isSymbol(at + 1, '<', '>');
  if (has((at) => isSymbolAt(at) && (isPair(at) || !list.isSymbol(at, ...knownSymbols)))) return {};

  const compared = operandsOf(...comparisons);
  if (compared) return { kind: 'integer', isNullable: whetherAnyIsNull(compared) };
  const terms = operandsOf('+', '-');
  if (terms) return { kind: computedKind(terms), isNullable: whetherAnyIsNull(terms) };
  const factors = operandsOf('*', '/', '%');
  if (!factors) {
    const joined = operandsOf('||');
    return joined ? { kind: 'text', isNullable: whetherAnyIsNull(joined) } : {};
  }
  // Two INT columns can multiply to 2^62.
  const multipliesWholes = factors.filter(({ kind, isLiteral }) => kind === 'integer' && !isLiteral).length > 1;
  return {
    kind: multipliesWholes && has((at) => list.isSymbol(at, '*')) ? 'bigint' : computedKind(factors),
    isNullable: has((at) => list.isSymbol(at, '/', '%')) || whetherAnyIsNull(factors),
  };
}

function tokenColumn(list: TokenList, at: number): SqlColumn | undefined {
  const { kind, value = '' } = list.tokens[at] ?? {};
  if (kind === 'placeholder') return { takesAnyKind: true, isBound: true };
  if (list.isWord(at, 'null')) return { takesAnyKind: true, isNullable: true };
  if (kind === 'string') return /^["']/.test(value) ? { kind: 'text', isNullable: false } : {};
  if (kind !== 'number') return undefined;
  const wholeKind = /^\d+$/.test(value) && value.length <= exactDigits ? 'integer' : 'bigint';
  return { kind: /^[\d.]*[.e]/i.test(value) ? 'float' : wholeKind, isNullable: false, isLiteral: true };
}

/** What can be told of an expression from its text. SQLite itself tells nothing of one. */
export function expressionColumn(list: TokenList, span: Span, scope: Scope | undefined): SqlColumn {
  const { start, end } = span;
  if (end <= start) return {};
  const lone = end === start + 1 ? tokenColumn(list, start) : undefined;
  if (lone) return lone;
  if (list.nameFrom(start).end === end) return columnNamed(list, span, scope) ?? {};
  if (end === start + 1) return {};
  if (list.after(start) === end) {
    const inside = list.inside(start);
    if (!list.isQuery(inside)) return expressionColumn(list, inside, scope);
    // Only an ungrouped count is sure to give a row.
    const isCount = list.isWord(start + 2, 'count') && list.isWord(list.after(start + 3), 'from');
    const canBeEmpty = list.find(inside, (at) => list.isWord(at, 'group', 'having', 'limit')) < inside.end;
    return isCount ? { kind: 'integer', isNullable: canBeEmpty } : {};
  }
  const first = list.tokens[start];
  if (first?.kind === 'word' && list.isSymbol(start + 1, '(')) {
    const next = list.after(start + 1);
    const isWhole = next === end || (list.isWord(next, 'over') && list.after(next + 1) === end);
    if (isWhole) return callColumn(list, first.value, list.inside(start + 1), scope);
  }
  return operationColumn(list, span, scope);
}
