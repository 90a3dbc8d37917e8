import type { Span, TokenList } from './token-list.js';

/** A placeholder's index, or what is written in its place. `null` stands for DEFAULT too. */
type InsertCell = number | 'null' | 'zero' | 'other';

/** The parts of an INSERT or REPLACE. Spans and positions count the tokens of its statement. */
export interface InsertShape {
  /** The words between the verb and the table, such as `ignore`, but for INTO. */
  readonly modifiers: readonly string[];
  /** The table's name, with any schema. */
  readonly table: Span;
  /** As written, with any schema and quotes. */
  readonly tableSql: string;
  /** The schema, if one is written, and the table. */
  readonly tablePath: readonly string[];
  /** In lower case. Undefined when the statement fills all columns. */
  readonly columns: readonly string[] | undefined;
  /** The position of the parenthesis that opens their list. */
  readonly columnsAt: number | undefined;
  /** The rows of VALUES. Empty for SET, DEFAULT VALUES and a SELECT, of which only a lone row's key can be known. */
  readonly rows: readonly (readonly InsertCell[])[];
  /** Each of those rows, with its parentheses. */
  readonly rowSpans: readonly Span[];
  /** The position of VALUES, SET, DEFAULT or the query. */
  readonly sourceAt: number;
  readonly isSelect: boolean;
  /** It updates the rows that it collides with. */
  readonly isUpsert: boolean;
}

const modifierWords = 'low_priority high_priority delayed quick ignore or replace rollback abort fail'.split(' ');

/** The position after the verb of an INSERT, REPLACE, UPDATE or DELETE, and after words such as IGNORE. */
export function afterModifiers(list: TokenList, verbAt: number): number {
  let at = verbAt + 1;
  // Not all of them are reserved, so a table can be called `fail` or `quick`.
  const isModifier = (): boolean =>
    list.isWord(at, 'rollback', 'abort', 'fail')
      ? list.isWord(at - 1, 'or')
      : list.isWord(at, ...modifierWords) && (!list.isWord(at, 'quick') || list.isWord(verbAt, 'delete'));
  while (isModifier()) at += 1;
  return at;
}

function rowSpansAt(list: TokenList, sourceAt: number): Span[] {
  const spans: Span[] = [];
  if (!list.isWord(sourceAt, 'values', 'value')) return spans;
  let at = sourceAt;
  do {
    const start = list.skipWords(at + 1, 'row');
    if (!list.isSymbol(start, '(')) break;
    at = list.after(start);
    spans.push({ start, end: at });
  } while (list.isSymbol(at, ','));
  return spans;
}

function cellsOf(list: TokenList, rows: readonly Span[]): InsertCell[][] {
  let [counted, placeholders] = [0, 0];
  const cellOf = ({ start, end }: Span): InsertCell => {
    for (; counted < start; counted += 1) if (list.tokens[counted]?.kind === 'placeholder') placeholders += 1;
    const token = end - start === 1 ? list.tokens[start] : undefined;
    if (token?.kind === 'placeholder') return placeholders;
    if (token && list.isWord(start, 'null', 'default')) return 'null';
    return token?.kind === 'number' && token.value === '0' ? 'zero' : 'other';
  };
  return rows.map(({ start }) => list.items(start).map(cellOf));
}

export function readInsertShape(text: string, list: TokenList, verbAt: number): InsertShape | undefined {
  const modifiersEnd = afterModifiers(list, verbAt);
  const firstAt = list.skipWords(modifiersEnd, 'into');
  const lastAt = list.isSymbol(firstAt + 1, '.') ? firstAt + 2 : firstAt;
  const [first, last] = [list.tokens[firstAt], list.tokens[lastAt]];
  if (!first || !last) return undefined;
  let at = lastAt + (list.isWord(lastAt + 1, 'as') ? 3 : 1);
  if (list.isWord(at, 'partition')) at = list.after(at + 1);

  const hasColumns = list.isSymbol(at, '(') && !list.isQuery(list.inside(at));
  const columnsEnd = hasColumns ? list.after(at) : at;
  // PostgreSQL's `overriding system value`.
  const sourceAt = list.isWord(columnsEnd, 'overriding') ? columnsEnd + 3 : columnsEnd;
  const rowSpans = rowSpansAt(list, sourceAt);
  return {
    modifiers: list.slice({ start: verbAt + 1, end: modifiersEnd }).map(({ value }) => value),
    table: { start: firstAt, end: lastAt + 1 },
    tableSql: text.slice(first.start, last.end),
    tablePath: [...new Set([firstAt, lastAt])].map((part) => list.nameAt(part)),
    columns: hasColumns ? list.items(at).map(({ end }) => list.nameAt(end - 1).toLowerCase()) : undefined,
    columnsAt: hasColumns ? at : undefined,
    rows: cellsOf(list, rowSpans),
    rowSpans,
    sourceAt,
    isSelect: !list.isWord(sourceAt, 'values', 'value', 'set', 'default'),
    isUpsert: list.tokens.some(({ value }, word) => value === 'update' && list.isWord(word - 1, 'key', 'do')),
  };
}

/** What every row gives the key column: nothing (`null`), 0, or anything else, which includes a mixture. */
export function keyColumnInput(
  { columns, rows }: InsertShape,
  key: { readonly name: string; readonly position: number },
  values: readonly unknown[],
): 'null' | 'zero' | 'other' {
  const position = columns?.length ? columns.indexOf(key.name.toLowerCase()) : key.position;
  if (position < 0) return 'null';
  const inputs = new Set(
    rows.map(({ [position]: cell = 'null' }) => {
      if (typeof cell !== 'number') return cell;
      return values[cell] === null ? 'null' : values[cell] === 0 || values[cell] === 0n ? 'zero' : 'other';
    }),
  );
  const [input = 'other'] = inputs;
  return inputs.size === 1 ? input : 'other';
}
