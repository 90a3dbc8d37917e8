import {
  isSymbol,
  isWord,
  planCall,
  postgresDialect,
  textCache,
  TybatisError,
  type CallPlan,
  type SqlStatement,
  type SqlToken,
  type StatementPlan,
} from 'tybatis/extend';
import { routineOf, withoutJdbcEscapes } from './jdbc-escapes.js';
import type { Typing } from './typing.js';

export interface Plan extends StatementPlan {
  /** As it is sent, with `$1` for the first `?`. */
  readonly text: string;
  /** Where `text` takes a `{call}` for that of a function: the same for a procedure. */
  readonly procedureText: string | undefined;
  /** Whether it returns the rows that it writes, or could be made to. */
  readonly returning: 'own' | 'possible' | undefined;
  /** The placeholders that stand before IS NULL, where the server cannot tell a type. */
  readonly nullTests: ReadonlySet<number>;
  /** Which prepared statements it may outdate: those of every connection, or its own. */
  readonly outdates: 'all' | 'own' | undefined;
  /** It runs code that may leave settings changed. */
  readonly runsCode: boolean;
  /** The types that the server took, by the kinds of the values. */
  readonly typings: Map<string, Typing>;
  readonly isCommit: boolean;
}

/** The protocol counts them in 16 bits. */
const mostPlaceholders = 65_535;
const harmlessFunctions =
  /^(?:nextval|currval|lastval|setval|gen_random_uuid|random|version|exists|array|row|in|any|pg_\w+)$/;

/** The text of the tokens, which start at the statement's placeholder `first`. Comments between them stay. */
function textOf(sql: string, tokens: readonly SqlToken[], start: number, first = 1): string {
  let [text, copied, next] = ['', start, first];
  for (const token of tokens) {
    const isPlaceholder = token.kind === 'placeholder';
    if (!isPlaceholder && !(token.kind === 'symbol' && token.value.includes('??'))) continue;
    // `limit$1` would be one name, and `$1and` is refused.
    const before = /[\w$\u0080-\uffff]/.test(sql.charAt(token.start - 1)) ? ' ' : '';
    const after = /[\w$\u0080-\uffff?]/.test(sql.charAt(token.end)) ? ' ' : '';
    text += sql.slice(copied, token.start);
    text += isPlaceholder ? `${before}$${next++}${after}` : token.value.replaceAll('??', '?');
    copied = token.end;
  }
  return text + sql.slice(copied, tokens.at(-1)?.end);
}

function textsOf(sql: string, { tokens, start }: SqlStatement): Pick<Plan, 'text' | 'procedureText'> {
  const routine = routineOf(tokens);
  if (!routine?.[0]) return { text: textOf(sql, tokens, start), procedureText: undefined };
  const hasResult = tokens[1]?.kind === 'placeholder';
  const call = textOf(sql, routine, routine[0].start, hasResult ? 2 : 1) + (isSymbol(routine.at(-1), ')') ? '' : '()');
  // As under JDBC, OUT arguments are given the type void, and the server then leaves them out of a function's call.
  return { text: `select * from ${call} as result`, procedureText: `call ${call}` };
}

function returningOf({ verb, list }: SqlStatement): Plan['returning'] {
  if (list.find(list.whole, (at) => list.isKeyword(at, 'returning')) < list.tokens.length) return 'own';
  return ['insert', 'update', 'delete'].includes(verb) ? 'possible' : undefined;
}

/** `select set_tenant(?)` is run for what it does. A select of a table's rows is taken not to be. */
function runsCode({ verb, tokens }: SqlStatement): boolean {
  if (verb !== 'select' || tokens.some((token) => isWord(token, 'from'))) return verb === 'call' || verb === 'do';
  return tokens.some(
    ({ kind, value }, at) =>
      at > 0 &&
      (kind === 'word' || kind === 'name') &&
      isSymbol(tokens[at + 1], '(') &&
      !harmlessFunctions.test(value) &&
      postgresDialect.functionKind(value, 1) === 'unknown',
  );
}

function isNullTest({ list }: SqlStatement, at: number): boolean {
  const standsAlone = list.isSymbol(at - 1, '(') || list.isWord(at - 1, 'where', 'or', 'when');
  return standsAlone && list.isWord(at + 1, 'is') && list.isWord(list.skipWords(at + 2, 'not'), 'null');
}

function planOf(sql: string, plan: StatementPlan, statement: SqlStatement): Plan {
  const { tokens, verb } = statement;
  if (plan.roles.length > mostPlaceholders) {
    throw new TybatisError(
      'LIMIT_EXCEEDED',
      `a statement can bind at most ${mostPlaceholders} values; bind a list as one array`,
    );
  }
  if (verb === 'copy' && tokens.some((token) => isWord(token, 'stdin', 'stdout'))) {
    throw new TybatisError('SQL_FAILED', 'a mapper cannot run COPY FROM STDIN or TO STDOUT');
  }
  const areTested = tokens.flatMap(({ kind }, at) => (kind === 'placeholder' ? isNullTest(statement, at) : []));
  return {
    ...plan,
    ...textsOf(sql, statement),
    // DO is a read only on MySQL.
    kind: verb === 'do' ? 'other' : plan.kind,
    returning: returningOf(statement),
    nullTests: new Set(areTested.flatMap((isTested, at) => (isTested ? at : []))),
    outdates:
      statement.changesSchema || verb === 'do'
        ? 'all'
        : ['create', 'discard', 'deallocate'].includes(verb)
          ? 'own'
          : undefined,
    runsCode: runsCode(statement),
    typings: new Map(),
    isCommit: statement.transactionControl === 'commit',
  };
}

/** Works out, once for each text, how to send it. */
export class Planner {
  readonly #allowsSeveral: boolean;
  readonly #plans = textCache<CallPlan<Plan>>();

  constructor(allowsSeveral: boolean) {
    this.#allowsSeveral = allowsSeveral;
  }

  plan(given: string): CallPlan<Plan> {
    let call = this.#plans.get(given);
    if (!call) {
      refuseNul(given);
      const sql = withoutJdbcEscapes(given);
      call = planCall({ sql }, postgresDialect, this.#allowsSeveral, (plan, statement) => planOf(sql, plan, statement));
      this.#plans.set(given, call);
    }
    return call;
  }
}

/** The protocol ends a text at its first NUL. */
export function refuseNul(sql: string): void {
  if (sql.includes('\0')) throw new TybatisError('SQL_FAILED', 'the SQL holds a NUL character');
}
