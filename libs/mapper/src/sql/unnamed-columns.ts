import type { SqlStatement } from './read-statement.js';
import type { Span, TokenList } from './token-list.js';

export interface UnnamedColumn {
  /** Where its expression ends in the text. */
  readonly end: number;
  /** The expression as written, made short enough for a name and unlike the others of its list. */
  readonly label: string;
}

const longestLabel = 58;
const modifiers = /^(?:all|distinct|distinctrow|high_priority|straight_join|sql_[a-z_]+)$/;
const listEnds = 'from where group having window order limit into for lock union except intersect on returning'.split(
  ' ',
);
/** An operand follows each of these, never an alias. */
const operators = 'and or xor not is like rlike regexp escape div mod collate binary between over'.split(' ');
const intervalUnit =
  /^(?:(?:year|day|hour|minute|second)_)?(?:year|quarter|month|week|day|hour|minute|(?:micro)?second)$/;

/** The columns listed after the SELECT or RETURNING at the position. */
export function listedColumns(list: TokenList, keywordAt: number): Span[] {
  let start = keywordAt + 1;
  while (list.tokens[start]?.kind === 'word' && modifiers.test(list.valueAt(start))) start += 1;
  const endsList = (at: number): boolean =>
    list.isSymbol(at, ')', ';') || (list.isKeyword(at, ...listEnds) && !list.isWord(at - 1, 'value'));
  return list.split({ start, end: list.find({ start, end: list.tokens.length }, endsList) });
}

/** False where the last token may be an alias. */
function isSurelyUnnamed(list: TokenList, column: Span): boolean {
  const last = column.end - 1;
  const [kind, kindBefore] = [list.tokens[last]?.kind, list.tokens[last - 1]?.kind];
  const has = (word: string): boolean => list.find(column, (at) => list.isKeyword(at, word)) < column.end;
  if (kind !== 'word' && kind !== 'name' && kind !== 'string') return true;
  if (list.isWord(last - 1, 'as')) return false;
  if (kindBefore === 'symbol' ? !list.isSymbol(last - 1, ')', '}') : list.isKeyword(last - 1, ...operators))
    return true;
  if (kind === 'string') return kindBefore === 'placeholder' && list.tokens[last - 2]?.kind === 'string';
  if (list.isWord(last, 'end')) return has('case') && !list.isWord(last - 1, 'end');
  const isUnit = (at: number): boolean => list.tokens[at]?.kind === 'word' && intervalUnit.test(list.valueAt(at));
  return isUnit(last) && !isUnit(last - 1) && has('interval');
}

function shortened(expression: string): string {
  // A name can hold no character beyond U+FFFF, and must not end the comment that it may stand in.
  const label = expression.replace(/[\0\ud800-\udfff]|\*\/|\/\*/g, '');
  return label.slice(0, longestLabel).trimEnd();
}

/** The result columns, at any depth, that hold a placeholder and have no alias. They come in the order of their ends. */
export function unnamedColumns(sql: string, { list, tokens }: SqlStatement): UnnamedColumn[] {
  const found: UnnamedColumn[] = [];
  for (const [at, { kind, value }] of tokens.entries()) {
    if (kind !== 'word' || (value !== 'select' && value !== 'returning') || list.isSymbol(at - 1, '.')) continue;
    // The first select of a union names the columns.
    if (list.isWord(at - 1, 'union', 'all', 'distinct')) continue;
    const counts = new Map<string, number>();
    for (const column of listedColumns(list, at)) {
      const own = list.slice(column);
      if (!own.some((token) => token.kind === 'placeholder') || !isSurelyUnnamed(list, column)) continue;
      const end = own.at(-1)?.end ?? 0;
      const label = shortened(sql.slice(own[0]?.start, end));
      const count = (counts.get(label.toLowerCase()) ?? 0) + 1;
      counts.set(label.toLowerCase(), count);
      found.push({ end, label: count > 1 ? `${label}_${count}` : label });
    }
  }
  return found.sort((one, other) => one.end - other.end);
}
