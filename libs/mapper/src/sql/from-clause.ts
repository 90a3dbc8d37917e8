import type { Span, TokenList } from './token-list.js';
import { isName } from './tokenize.js';

export type TableSource =
  /** A table, a view or a common table, with any schema. */
  | { readonly kind: 'table'; readonly name: Span }
  /** Such as JSON_TABLE(...). */
  | { readonly kind: 'function'; readonly name: Span; readonly body: Span }
  | { readonly kind: 'query'; readonly body: Span; readonly isLateral: boolean }
  /** Joins in parentheses. */
  | { readonly kind: 'group'; readonly tables: readonly TableReference[] };

/** One item of a FROM clause. It runs from the words or the comma that join it to the end of its condition. */
export interface TableReference extends Span {
  /** The first item, and one after a comma, count as `inner`. */
  readonly join: 'inner' | 'left' | 'right' | 'full';
  /** It is joined by USING or NATURAL, which merge columns of the same name. */
  readonly mergesColumns: boolean;
  readonly source: TableSource;
  /** The source with its alias and any hints, up to the join's condition. */
  readonly written: Span;
  /** The position of what its columns are qualified with: its alias, or else its name. */
  readonly qualifierAt: number | undefined;
  readonly on: Span | undefined;
}

export interface FromClause {
  readonly tables: readonly TableReference[];
  /** Every token was accounted for. If not, `tables` is a guess: fit for a hint, and not for changing the SQL. */
  readonly isCertain: boolean;
}

/** Words that are keywords in some databases, and names in others. */
export interface FromSyntax {
  readonly hasFullJoins?: boolean;
  readonly takesOnly?: boolean;
}

const joinModifiers = ['natural', 'inner', 'cross', 'left', 'right', 'full', 'outer'];
const afterTable = ['on', 'using', 'use', 'force', 'ignore', 'partition', 'indexed', 'not', 'for'];
const deepestGroup = 64;

class FromReader {
  isCertain = true;

  constructor(
    readonly list: TokenList,
    readonly syntax: FromSyntax,
  ) {}

  tables(span: Span, depth: number): TableReference[] {
    const tables: TableReference[] = [];
    for (let [start, sourceAt] = [span.start, span.start]; start < span.end;) {
      const end = this.list.find({ ...span, start: sourceAt }, (at) => this.#afterJoin(at) > at);
      tables.push(this.#table({ start, end }, sourceAt, depth));
      [start, sourceAt] = [end, this.#afterJoin(end)];
    }
    return tables;
  }

  /** The position after the comma or the words of a join that start here, or else the same one. */
  #afterJoin(at: number): number {
    const { list } = this;
    if (list.isSymbol(at, ',')) return at + 1;
    // FOR JOIN belongs to an index hint.
    if (list.isSymbol(at - 1, '.') || list.isWord(at - 1, 'for', 'as')) return at;
    const last = list.skipWords(at, ...joinModifiers);
    return list.isKeyword(last, 'join', 'straight_join') ? last + 1 : at;
  }

  #source(start: number, depth: number): { source: TableSource; end: number } {
    const { list } = this;
    const isLateral = list.isWord(start, 'lateral') && list.isSymbol(list.nameFrom(start + 1).end, '(');
    const isOnly = this.syntax.takesOnly && list.isWord(start, 'only') && isName(list.tokens[start + 1]);
    const at = isLateral || isOnly ? start + 1 : start;
    if (list.isSymbol(at, '(')) {
      const [body, end] = [list.inside(at), list.after(at)];
      if (list.isQuery(body)) return { source: { kind: 'query', body, isLateral }, end };
      const tables = depth < deepestGroup ? this.tables(body, depth + 1) : [];
      if (tables.length === 0) this.isCertain = false;
      return { source: { kind: 'group', tables }, end };
    }
    const name = list.nameFrom(at);
    if (name.end === at) this.isCertain = false;
    if (!list.isSymbol(name.end, '(')) return { source: { kind: 'table', name }, end: name.end };
    const callEnd = list.after(name.end);
    const end = list.isWord(callEnd, 'with') && list.isWord(callEnd + 1, 'ordinality') ? callEnd + 2 : callEnd;
    return { source: { kind: 'function', name, body: list.inside(name.end) }, end };
  }

  #afterIndexHints(start: number, end: number): number {
    const { list } = this;
    if (list.isWord(start, 'indexed') && list.isWord(start + 1, 'by')) return start + 3;
    if (list.isWord(start, 'not') && list.isWord(start + 1, 'indexed')) return start + 2;
    let at = start;
    while (at < end && list.isWord(at, 'use', 'force', 'ignore') && list.isWord(at + 1, 'index', 'key')) {
      at = list.after(list.skipWords(at + 2, 'for', 'join', 'order', 'group', 'by'));
    }
    return at;
  }

  #table(span: Span, sourceAt: number, depth: number): TableReference {
    const { list } = this;
    const { source, end: sourceEnd } = this.#source(sourceAt, depth);
    let at = list.isWord(sourceEnd, 'partition') ? list.after(sourceEnd + 1) : sourceEnd;
    let qualifierAt = 'name' in source && source.name.end > source.name.start ? source.name.end - 1 : undefined;
    const aliasAt = list.isWord(at, 'as') ? at + 1 : at;
    const alias = aliasAt < span.end && !list.isWord(aliasAt, ...afterTable) ? list.tokens[aliasAt] : undefined;
    if (isName(alias) || alias?.kind === 'string') {
      qualifierAt = aliasAt;
      // An alias can go on to name the columns.
      at = list.isSymbol(aliasAt + 1, '(') ? list.after(aliasAt + 1) : aliasAt + 1;
    }
    at = this.#afterIndexHints(at, span.end);

    const findCondition = (start: number): number =>
      list.find({ ...span, start }, (word) => list.isKeyword(word, 'on', 'using'));
    const conditionAt = findCondition(sourceAt);
    const on =
      conditionAt < span.end && list.isWord(conditionAt, 'on') ? { ...span, start: conditionAt + 1 } : undefined;
    const words = list.slice({ ...span, end: sourceAt }).map(({ value }) => value);
    const sides = (['left', 'right', 'full'] as const).filter((side) => words.includes(side));
    const [join = 'inner'] = sides;
    const mergesColumns = words.includes('natural') || (conditionAt < span.end && !on);
    // Joins can nest without parentheses, which shows in conditions that come late.
    const isNested = findCondition(conditionAt + 1) < span.end || (join !== 'inner' && !on && !mergesColumns);
    // MySQL takes FULL for an alias, and SQLite takes LEFT RIGHT for FULL.
    const hasDoubtfulSide = sides.length > 1 || (words[0] === 'full' && !this.syntax.hasFullJoins);
    if (at !== conditionAt || isNested || hasDoubtfulSide) this.isCertain = false;
    return { ...span, join, mergesColumns, source, written: { start: sourceAt, end: conditionAt }, qualifierAt, on };
  }
}

/** Reads what follows FROM, or any other list of joined tables, such as an UPDATE's. It does not enter subqueries. */
export function readFrom(list: TokenList, span: Span, syntax: FromSyntax = {}): FromClause {
  const reader = new FromReader(list, syntax);
  return { tables: reader.tables(span, 0), isCertain: reader.isCertain };
}
