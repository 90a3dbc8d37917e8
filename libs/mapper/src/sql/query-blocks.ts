import { readClauses, type Clause, type ClauseName } from './clauses.js';
import { readFrom, type FromClause } from './from-clause.js';
import { afterModifiers } from './insert-shape.js';
import { firstItemAt } from './select-list.js';
import type { Span, TokenList } from './token-list.js';

/** One SELECT, INSERT, UPDATE or DELETE, without its WITH clause. The query of an INSERT is part of its block. */
export class Block implements Span {
  readonly start: number;
  readonly end: number;
  readonly verb: string;
  readonly clauses: readonly Clause[];

  constructor(
    readonly list: TokenList,
    { start, end }: Span,
  ) {
    this.start = start;
    this.end = end;
    this.verb = list.valueAt(start);
    this.clauses = readClauses(list, { start, end });
  }

  clause(wanted: ClauseName): Clause | undefined {
    return this.clauses.find(({ name }) => name === wanted);
  }

  /** The select list. Undefined for any other verb. */
  get items(): Span | undefined {
    if (this.verb !== 'select') return undefined;
    return { start: firstItemAt(this.list, this.start), end: this.clauses[0]?.keywordAt ?? this.end };
  }

  /** Each list of joined tables: an UPDATE's own, and then FROM. In `delete from a using a, b` only USING's is one. */
  get tableSpans(): Span[] {
    const { list, verb } = this;
    const spans: Span[] = [];
    if (verb === 'update')
      spans.push({ start: afterModifiers(list, this.start), end: this.clauses[0]?.keywordAt ?? this.end });
    const from = this.clause('from');
    if (from) {
      const first = list.find(from, (at) => list.isKeyword(at, 'using', 'join', 'straight_join'));
      const hasUsing = verb === 'delete' && first < from.end && list.isWord(first, 'using');
      spans.push({ start: hasUsing ? first + 1 : from.start, end: from.end });
    }
    return spans;
  }

  get tableLists(): FromClause[] {
    return this.tableSpans.map((span) => readFrom(this.list, span));
  }
}

/** The branches of a UNION or the like, or else the whole span. Each is a block, or a query in parentheses. */
export function branchesOf(list: TokenList, span: Span): Span[] {
  return list
    .split(span, (at) => list.isKeyword(at, 'union', 'except', 'intersect'))
    .map(({ start, end }) => ({ start: list.skipWords(start, 'all', 'distinct'), end }));
}

/** What is inside the parentheses of each query in the span, but for the queries in those. */
export function subqueriesIn(list: TokenList, { start, end }: Span): Span[] {
  const subqueries: Span[] = [];
  for (let at = start; at < end; at += 1) {
    if (!list.isSymbol(at, '(') || !list.isQuery(list.inside(at))) continue;
    subqueries.push(list.inside(at));
    at = list.after(at) - 1;
  }
  return subqueries;
}
