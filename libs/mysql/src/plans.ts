import {
  mysqlDialect,
  planCall,
  textCache,
  tokenize,
  unnamedColumns,
  type CallPlan,
  type Column,
  type Dialect,
  type Peer,
  type SqlRequest,
  type StatementPlan,
  type SqlStatement,
} from 'tybatis/extend';
import type { FieldPacket } from 'mysql2';
import { withoutJdbcEscapes } from './jdbc-escapes.js';
import type { Session } from './session.js';

export interface ReplyLayout {
  readonly fields: readonly FieldPacket[];
  readonly columns: readonly Column[];
}

export interface Plan extends StatementPlan {
  /** The text around the placeholders, with spaces that keep it apart from the literals that replace them. */
  readonly fragments: readonly string[];
  /** How the text was read, which depends on the SQL mode. */
  readonly dialect: Dialect;
  /** What each placeholder meets. It is worked out at the first wide number. */
  peers: readonly Peer[] | undefined;
  /** The latest result's layout, which the next most likely shares. */
  layout: ReplyLayout | undefined;
}

type SqlMode = Pick<Session, 'hasBackslashEscapes' | 'hasAnsiQuotes'>;

function withoutEscapesIn(...marks: string[]): Dialect {
  const quotes = marks.map((closer) => [closer, { kind: 'string', closer, hasBackslashEscapes: false }] as const);
  return { ...mysqlDialect, quotes: { ...mysqlDialect.quotes, ...Object.fromEntries(quotes) } };
}

const [ansiQuotes, noEscapes] = [withoutEscapesIn('"'), withoutEscapesIn('"', "'")];

/** Ends quoted text where the server does. */
export function dialectOf({ hasBackslashEscapes, hasAnsiQuotes }: SqlMode): Dialect {
  return hasBackslashEscapes ? (hasAnsiQuotes ? ansiQuotes : mysqlDialect) : noEscapes;
}

/** Also names the columns that the server would name after a value. */
function fragmentsOf(sql: string, statement: SqlStatement): string[] {
  const { tokens, start, end } = statement;
  const aliases = unnamedColumns(sql, statement).reverse();
  const aliased = (from: number, to: number): string => {
    const alias = aliases.at(-1);
    if (!alias || alias.end > to) return sql.slice(from, to);
    aliases.pop();
    return `${sql.slice(from, alias.end)} as ${mysqlDialect.quoteName(alias.label)} ${aliased(alias.end, to)}`;
  };
  const marks = tokens.filter(({ kind }) => kind === 'placeholder');
  return [...marks, undefined].map((mark, at) => {
    const previous = marks[at - 1];
    const between = aliased(previous?.end ?? start, mark?.start ?? end);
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
  readonly #plans = new Map([mysqlDialect, ansiQuotes, noEscapes].map((key) => [key, textCache<CallPlan<Plan>>()]));

  constructor(allowsSeveral: boolean) {
    this.#allowsSeveral = allowsSeveral;
  }

  plan({ sql }: Pick<SqlRequest, 'sql'>, mode: SqlMode): CallPlan<Plan> {
    const dialect = dialectOf(mode);
    const cache = this.#plans.get(dialect);
    let plan = cache?.get(sql);
    if (!plan) {
      plan = this.#read(sql, dialect);
      cache?.set(sql, plan);
    }
    return plan;
  }

  #read(given: string, dialect: Dialect): CallPlan<Plan> {
    const sql = given.includes('{') ? withoutJdbcEscapes(given, tokenize(given, dialect).tokens) : given;
    return planCall({ sql }, dialect, this.#allowsSeveral, (plan, statement) => ({
      ...plan,
      fragments: fragmentsOf(sql, statement),
      dialect,
      peers: undefined,
      layout: undefined,
    }));
  }
}
