import type { Span, TokenList } from './token-list.js';

export type ClauseName =
  | 'set'
  | 'from'
  | 'where'
  | 'groupBy'
  | 'having'
  | 'window'
  | 'orderBy'
  | 'limit'
  | 'lock'
  | 'into'
  | 'onConflict'
  | 'returning'
  | 'compound';

/** What follows a clause's keywords, up to the next clause. */
export interface Clause extends Span {
  readonly name: ClauseName;
  readonly keywordAt: number;
}

function clauseAt(list: TokenList, at: number): ClauseName | undefined {
  const token = list.tokens[at];
  if (token?.kind !== 'word' || !list.isKeyword(at, token.value)) return undefined;
  const [before, after] = [at - 1, at + 1];
  switch (token.value) {
    case 'from':
      // As in IS DISTINCT FROM, and MariaDB's FOR SYSTEM_TIME FROM.
      return list.isWord(before, 'distinct', 'system_time') ? undefined : 'from';
    case 'where':
    case 'having':
    case 'limit':
    case 'into':
      return token.value;
    case 'set':
      return list.isWord(before, 'character') ? undefined : 'set';
    case 'returning':
      // It is not reserved in MySQL, so it can be a column.
      return followsValue(list, at) && !list.isSymbol(after, ',') && !list.isWord(after, 'from')
        ? 'returning'
        : undefined;
    case 'on':
      return list.isWord(after, 'duplicate', 'conflict') && !list.isSymbol(at + 2, '.', '=') ? 'onConflict' : undefined;
    case 'procedure':
      return list.isWord(after, 'analyse') ? 'into' : undefined;
    case 'group':
    case 'order':
      // After FOR, the words belong to an index hint.
      return list.isWord(after, 'by') && !list.isWord(before, 'for') ? `${token.value}By` : undefined;
    case 'window':
      return list.isWord(at + 2, 'as') ? 'window' : undefined;
    case 'offset':
      return list.isWord(list.after(after), 'row', 'rows') ? 'limit' : undefined;
    case 'fetch':
      return list.isWord(after, 'first', 'next') ? 'limit' : undefined;
    case 'for':
      return list.isWord(list.skipWords(after, 'no', 'key'), 'update', 'share') ? 'lock' : undefined;
    case 'lock':
      return list.isWord(after, 'in') && list.isWord(at + 2, 'share') ? 'lock' : undefined;
    case 'union':
    case 'intersect':
    case 'except':
      return 'compound';
    default:
      return undefined;
  }
}

const beforeValue = `
  select distinct where having on by set and or xor not is like rlike regexp glob div mod collate binary escape interval
  between from over case when then else`
  .trim()
  .split(/\s+/);

/** Whether an expression can have ended just before the position. */
export function followsValue(list: TokenList, at: number): boolean {
  const before = list.tokens[at - 1];
  if (before?.kind === 'symbol') return before.value === ')' || before.value === '}';
  return before !== undefined && !list.isKeyword(at - 1, ...beforeValue);
}

/** PostgreSQL takes an OFFSET with no LIMIT before it. */
function isLoneOffset(list: TokenList, at: number): boolean {
  const kind = list.tokens[at + 1]?.kind;
  return (kind === 'number' || kind === 'placeholder') && list.isKeyword(at, 'offset');
}

/** The clauses that stand outside parentheses, in the order written. They need not be in a valid one. */
export function readClauses(list: TokenList, span: Span): Clause[] {
  const marks: { name: ClauseName; keywordAt: number }[] = [];
  for (let at = span.start; at < span.end; at = list.after(at)) {
    const name = marks.at(-1)?.name !== 'limit' && isLoneOffset(list, at) ? 'limit' : clauseAt(list, at);
    if (name) marks.push({ name, keywordAt: at });
  }
  return marks.map(({ name, keywordAt }, index) => ({
    name,
    keywordAt,
    start: keywordAt + (name === 'groupBy' || name === 'orderBy' ? 2 : 1),
    end: marks[index + 1]?.keywordAt ?? span.end,
  }));
}
