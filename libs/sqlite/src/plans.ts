import { planCall, sqliteDialect, textCache, type CallPlan, type SqlRequest, type StatementPlan } from 'tybatis/extend';

export type Plan = StatementPlan;

export type Planner = (request: Pick<SqlRequest, 'sql' | 'isWhole'>) => CallPlan<Plan>;

export function createPlanner(allowsSeveral: boolean): Planner {
  const known = textCache<CallPlan<Plan>>();
  const read: Planner = (request) => planCall(request, sqliteDialect, allowsSeveral, (plan) => plan);
  return (request) => {
    if (request.isWhole) return read(request);
    const plan = known.get(request.sql) ?? read(request);
    known.set(request.sql, plan);
    return plan;
  };
}
