import {
  mysqlDialect,
  isSymbol,
  isWord,
  planCall,
  textCache,
  tokenize,
  type CallPlan,
  type Column,
  type SqlRequest,
  type SqlToken,
  type StatementPlan,
  type StatementSpan,
  type TokenizedSql,
} from 'tybatis/extend';
import type { FieldPacket } from 'mysql2';
import { withoutJdbcEscapes } from './jdbc-escapes.js';
import { padLists } from './padded-lists.js';

export interface Layout {
  readonly fields: readonly FieldPacket[];
  readonly columns: readonly Column[];
}

export interface Plan extends StatementPlan {
  /** The text around the placeholders, with spaces that keep it apart from the literals that replace them. */
  readonly fragments: readonly string[];
  /** The text to prepare. If its lists are padded, `sources` says which value each of its placeholders takes. */
  readonly preparedSql: string;
  readonly sources: readonly number[] | undefined;
  /** The server is sure to find the placeholders where they were found here. */
  readonly isCertain: boolean;
  /** It leaves something on the connection that the next borrower must not inherit. */
  readonly changesSession: boolean;
  /** Also cleared once the server has refused to prepare a statement that runs as text. */
  isPreparable: boolean;
  /** The latest result's layout, which the next most likely shares. */
  layout: Layout | undefined;
}

const mostPlaceholders = 65_535;
const sessionVerbs = ['use', 'lock', 'prepare', 'execute', 'xa', 'handler', 'flush', 'backup'];

function setsOnlyUserVariables(tokens: readonly SqlToken[]): boolean {
  return tokens.every((token, at) => {
    const next = tokens[at + 1];
    const startsAssignment = at === 0 || (token.depth === 0 && isSymbol(token, ','));
    // A placeholder there is an OUT parameter, which becomes a user variable.
    return (
      !startsAssignment || next?.kind === 'placeholder' || (next?.kind === 'variable' && !next.value.startsWith('@@'))
    );
  });
}

function changesSession(verb: string, tokens: readonly SqlToken[]): boolean {
  if (verb === 'set') return !isWord(tokens[1], 'statement') && !setsOnlyUserVariables(tokens);
  if (verb === 'create') return tokens.slice(1, 4).some((token) => isWord(token, 'temporary'));
  return sessionVerbs.includes(verb);
}

function fragmentsOf(sql: string, { tokens, start, end }: StatementSpan): string[] {
  const marks = tokens.filter(({ kind }) => kind === 'placeholder');
  return [...marks, undefined].map((mark, at) => {
    const previous = marks[at - 1];
    const between = sql.slice(previous?.end ?? start, mark?.start ?? end);
    // The punctuation of a long list needs no space, and a mapper's indentation can be a third of its text.
    if (previous && mark && /^[ \t\r\n()]*,[ \t\r\n()]*$/.test(between)) return between.replace(/\s+/g, '');
    // A space after two minus signs would make them a comment, and a line break in the value would end it.
    const spaceBeforeValue = mark && !between.endsWith('--') ? ' ' : '';
    // Joining gives a flat string, which is quicker to copy into each call's text.
    return [previous ? ' ' : '', between, spaceBeforeValue].join('');
  });
}

/** Works out, once for each text, how to send it. */
export class Planner {
  readonly #allowsSeveral: boolean;
  readonly #withEscapes = textCache<CallPlan<Plan>>();
  readonly #withoutEscapes = textCache<CallPlan<Plan>>();

  constructor(allowsSeveral: boolean) {
    this.#allowsSeveral = allowsSeveral;
  }

  plan(request: Pick<SqlRequest, 'sql' | 'isWhole'>, hasBackslashEscapes: boolean): CallPlan<Plan> {
    if (request.isWhole) return this.#read(request, hasBackslashEscapes);
    const cache = hasBackslashEscapes ? this.#withEscapes : this.#withoutEscapes;
    let plan = cache.get(request.sql);
    if (!plan) cache.set(request.sql, (plan = this.#read(request, hasBackslashEscapes)));
    return plan;
  }

  #read(request: Pick<SqlRequest, 'sql' | 'isWhole'>, hasBackslashEscapes: boolean): CallPlan<Plan> {
    const tokensOf = (text: string): TokenizedSql =>
      tokenize(hasBackslashEscapes ? text : text.replaceAll('\\', '_'), mysqlDialect);
    const sql = request.sql.includes('{') ? withoutJdbcEscapes(request.sql, tokensOf(request.sql).tokens) : request.sql;
    const tokenized = tokensOf(sql);
    return planCall({ sql, isWhole: request.isWhole }, tokenized.tokens, this.#allowsSeveral, (plan, span): Plan => {
      const { tokens } = span;
      const padded = tokenized.isCertain ? padLists(sql, span) : undefined;
      const placeholders = (padded?.sources ?? plan.roles).length;
      const isPreparable = plan.kind !== 'other' && placeholders <= mostPlaceholders && !plan.roles.includes('joined');
      return {
        ...plan,
        fragments: fragmentsOf(sql, span),
        preparedSql: padded?.sql ?? plan.sql,
        sources: padded?.sources,
        isCertain: tokenized.isCertain,
        changesSession: changesSession(plan.verb, tokens),
        isPreparable,
        layout: undefined,
      };
    });
  }
}
