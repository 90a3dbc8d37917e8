import {
  sqliteDialect,
  isSymbol,
  isWord,
  planCall,
  textCache,
  tokenize,
  type CallPlan,
  type SqlRequest,
  type SqlToken,
  type StatementPlan,
} from 'tybatis/extend';

export interface Plan extends StatementPlan {
  /** It leaves something on the connection that the next borrower must not inherit. */
  readonly changesSession: boolean;
}

export type Planner = (request: Pick<SqlRequest, 'sql' | 'isWhole'>) => CallPlan<Plan>;

function changesSession(verb: string, tokens: readonly SqlToken[]): boolean {
  if (verb === 'pragma') return tokens.some((token) => isSymbol(token, '=') || isSymbol(token, '('));
  return verb === 'attach' || (verb === 'create' && isWord(tokens[1], 'temp', 'temporary'));
}

export function createPlanner(allowsSeveral: boolean): Planner {
  const known = textCache<CallPlan<Plan>>();
  const read: Planner = (request) =>
    planCall(request, tokenize(request.sql, sqliteDialect).tokens, allowsSeveral, (plan, { tokens }) => ({
      ...plan,
      changesSession: changesSession(plan.verb, tokens),
    }));
  return (request) => {
    if (request.isWhole) return read(request);
    const plan = known.get(request.sql) ?? read(request);
    known.set(request.sql, plan);
    return plan;
  };
}
