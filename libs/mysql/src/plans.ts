import {
  mysqlDialect,
  planCall,
  textCache,
  tokenize,
  type CallPlan,
  type Column,
  type SqlRequest,
  type StatementPlan,
  type StatementSpan,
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
  /** Also cleared once the server has refused to prepare a statement that runs as text. */
  isPreparable: boolean;
  /** The latest result's layout, which the next most likely shares. */
  layout: Layout | undefined;
}

const mostPlaceholders = 65_535;

/** Under the SQL mode NO_BACKSLASH_ESCAPES. */
const dialectWithoutEscapes: typeof mysqlDialect = {
  ...mysqlDialect,
  quotes: Object.fromEntries(
    Object.entries(mysqlDialect.quotes).map(([opener, quote]) => [opener, { ...quote, hasBackslashEscapes: false }]),
  ),
};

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

  plan(request: Pick<SqlRequest, 'sql'>, hasBackslashEscapes: boolean): CallPlan<Plan> {
    const cache = hasBackslashEscapes ? this.#withEscapes : this.#withoutEscapes;
    let plan = cache.get(request.sql);
    if (!plan) cache.set(request.sql, (plan = this.#read(request, hasBackslashEscapes)));
    return plan;
  }

  #read(request: Pick<SqlRequest, 'sql'>, hasBackslashEscapes: boolean): CallPlan<Plan> {
    const dialect = hasBackslashEscapes ? mysqlDialect : dialectWithoutEscapes;
    const sql = request.sql.includes('{')
      ? withoutJdbcEscapes(request.sql, tokenize(request.sql, dialect).tokens)
      : request.sql;
    return planCall({ sql }, dialect, this.#allowsSeveral, (plan, span): Plan => {
      const padded = plan.isCertain ? padLists(sql, span) : undefined;
      const placeholders = (padded?.sources ?? plan.roles).length;
      const isPreparable = plan.kind !== 'other' && placeholders <= mostPlaceholders && !plan.roles.includes('joined');
      return {
        ...plan,
        fragments: fragmentsOf(sql, span),
        preparedSql: padded?.sql ?? plan.sql,
        sources: padded?.sources,
        isPreparable,
        layout: undefined,
      };
    });
  }
}
