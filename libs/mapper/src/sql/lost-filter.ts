import { reachOf, type Reach } from './constant-condition.js';
import type { Dialect } from './dialect.js';
import { Block, branchesOf, subqueriesIn } from './query-blocks.js';
import { readSql, type SqlStatement } from './read-statement.js';
import type { Span, TokenList } from './token-list.js';
import { isSymbol, isWord, tokenize } from './tokenize.js';
import { readWith } from './with-clause.js';

/** What text would have added to a statement: a WHERE, or what may be a part of one. */
export type FilterPart = 'clause' | 'condition';

/** A place in some SQL where text was left out. */
export interface Omission {
  readonly offset: number;
  readonly part: FilterPart;
  /** It is a `<where>` that came out empty, which counts wherever it stands in the statement. */
  readonly isEmptyClause: boolean;
}

export interface LostFilter<Found> {
  readonly verb: string;
  readonly omission: Found;
  /** False when what is left of the WHERE is no SQL, as in `where id in`. */
  readonly canRun: boolean;
}

const neverInFilter = ['order', 'limit', 'returning', 'insert', 'replace', 'update', 'delete'];

/** What a piece of SQL, were it left out, would take from the filter of the statement around it. */
export function filterPartOf(text: string, dialect: Dialect): FilterPart | undefined {
  const { tokens } = tokenize(text, dialect);
  const end = tokens.findIndex((token) => isSymbol(token, ';'));
  const own = end < 0 ? tokens : tokens.slice(0, end);
  if (own.length === 0 || (isWord(own[0], ...neverInFilter) && !isSymbol(own[1], '(') && !isSymbol(own[1], '.'))) {
    return undefined;
  }
  return own.some((token) => token.depth <= 0 && isWord(token, 'where')) ? 'clause' : 'condition';
}

const deepestQuery = 64;

/** Finds the blocks of one statement whose WHERE is absent, or lets every row through, where text was left out. */
class FilterSearch<Found extends Omission> {
  readonly #list: TokenList;

  constructor(
    readonly statement: SqlStatement,
    readonly omissions: readonly Found[],
  ) {
    this.#list = statement.list;
  }

  /** The omissions between the tokens on either side of the span. */
  #within({ start, end }: Span): Found[] {
    const from = this.#list.tokens[start - 1]?.end ?? this.statement.start;
    const to = this.#list.tokens[end]?.start ?? this.statement.end;
    return this.omissions.filter(({ offset }) => offset >= from && offset <= to);
  }

  #outsideSubqueries(span: Span): Found[] {
    const inner = new Set(subqueriesIn(this.#list, span).flatMap((subquery) => this.#within(subquery)));
    return this.#within(span).filter((omission) => !inner.has(omission));
  }

  inQuery(span: Span, depth: number, inherited?: LostFilter<Found>): LostFilter<Found> | undefined {
    const list = this.#list;
    if (depth > deepestQuery) return undefined;
    const { tables = [], end: start = span.start } = readWith(list, span) ?? {};
    const common =
      this.#inAny(
        tables.map(({ body }) => body),
        depth,
      ) ?? inherited;
    for (const branch of branchesOf(list, { ...span, start })) {
      const lost = list.isSymbol(branch.start, '(')
        ? this.inQuery(list.inside(branch.start), depth + 1, common)
        : this.#inBlock(new Block(list, branch), depth, common);
      if (lost) return lost;
    }
    return undefined;
  }

  #inAny(queries: readonly Span[], depth: number, common?: LostFilter<Found>): LostFilter<Found> | undefined {
    for (const query of queries) {
      const lost = this.inQuery(query, depth + 1, common);
      if (lost) return lost;
    }
    return undefined;
  }

  /** `common` is a filter that a table of a WITH clause lost, which a block with no filter of its own passes on. */
  #inBlock(block: Block, depth: number, common: LostFilter<Found> | undefined): LostFilter<Found> | undefined {
    const list = this.#list;
    const where = block.clause('where');
    let inSubquery: LostFilter<Found> | undefined;
    // `id in (select ...)` is no filter once its subquery has lost its own.
    const reachOfTerm = (term: Span): Reach | undefined => {
      const lost = this.#inAny(subqueriesIn(list, term), depth, common);
      inSubquery ??= lost;
      return lost && 'all';
    };
    const reach = where ? reachOf(list, where, reachOfTerm) : 'all';
    if (reach === 'some' || reach === 'none') return undefined;
    const omission = where
      ? this.#outsideSubqueries(where)[0]
      : this.#outsideSubqueries(block).find(({ part }) => part === 'clause');
    if (omission) return { verb: this.statement.verb, omission, canRun: reach === 'all' };
    const joined = block.tableLists.flatMap(({ tables }) => tables);
    return (
      inSubquery ??
      this.#inAny(
        joined.flatMap((span) => subqueriesIn(list, span)),
        depth,
        common,
      ) ??
      common
    );
  }
}

/** The first UPDATE or DELETE that omissions have left without a filter. */
export function findLostFilter<Found extends Omission>(
  sql: string,
  dialect: Dialect,
  omissions: readonly Found[],
): LostFilter<Found> | undefined {
  // Both are in the order of the text, and a loop can make thousands of each.
  let next = 0;
  for (const statement of readSql(sql, dialect).statements) {
    const { verb, start, end, list } = statement;
    while ((omissions[next]?.offset ?? Infinity) < start) next += 1;
    const first = next;
    while ((omissions[next]?.offset ?? Infinity) <= end) next += 1;
    if ((verb !== 'update' && verb !== 'delete') || next === first) continue;
    const own = omissions.slice(first, next);
    const omission = own.find(({ isEmptyClause }) => isEmptyClause);
    const lost = omission ? { verb, omission, canRun: true } : new FilterSearch(statement, own).inQuery(list.whole, 0);
    if (lost) return lost;
  }
  return undefined;
}
