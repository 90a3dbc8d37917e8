import type { Span, TokenList } from './token-list.js';
import { isName } from './tokenize.js';

/** One `name (columns) as (body)` of a WITH clause. */
export interface CommonTable {
  readonly name: string;
  readonly nameAt: number;
  /** Empty where the body names them. */
  readonly columns: readonly string[];
  /** Inside its parentheses. */
  readonly body: Span;
}

export interface WithClause {
  readonly isRecursive: boolean;
  readonly tables: readonly CommonTable[];
  /** Where the statement proper starts. */
  readonly end: number;
}

const verbs = ['select', 'insert', 'replace', 'update', 'delete', 'merge', 'values', 'table'];

/** The WITH clause that starts the span. One that is absent has no tables, and one that cannot be read is undefined. */
export function readWith(list: TokenList, span: Span): WithClause | undefined {
  if (!list.isWord(span.start, 'with')) return { isRecursive: false, tables: [], end: span.start };
  const isRecursive = list.isWord(span.start + 1, 'recursive');
  const tables: CommonTable[] = [];
  let at = span.start + (isRecursive ? 1 : 0);
  do {
    const name = list.tokens[at + 1];
    const hasColumns = list.isSymbol(at + 2, '(');
    const columns = hasColumns ? list.split(list.inside(at + 2)).map(({ start }) => list.nameAt(start)) : [];
    const as = hasColumns ? list.after(at + 2) : at + 2;
    const opener = list.skipWords(as + 1, 'not', 'materialized');
    if (!(isName(name) || name?.kind === 'string') || !list.isWord(as, 'as') || !list.isSymbol(opener, '(')) {
      return undefined;
    }
    tables.push({ name: list.nameAt(at + 1), nameAt: at + 1, columns, body: list.inside(opener) });
    at = list.after(opener);
    const next = (...words: string[]): number =>
      list.find({ ...span, start: at }, (word) => list.isWord(word, ...words));
    // `search depth first by a set b`, `cycle a set b using c`, and MariaDB's `cycle a restrict`.
    if (list.isWord(at, 'search')) at = next('set') + 2;
    if (list.isWord(at, 'cycle')) at = next('restrict', 'using') + 1;
    if (list.isWord(at - 1, 'using')) at += 1;
  } while (list.isSymbol(at, ','));
  return list.isWord(at, ...verbs) || list.isSymbol(at, '(') ? { isRecursive, tables, end: at } : undefined;
}
