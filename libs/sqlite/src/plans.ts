import {
  planCall,
  sqliteDialect,
  textCache,
  utc,
  type CallPlan,
  type SqlRequest,
  type StatementPlan,
} from 'tybatis/extend';
import type { Settings } from './options.js';
import { clockUsesOf, type ClockUses } from './zoned-clock.js';

export interface Plan extends StatementPlan {
  /** Undefined unless the datasource has another zone than UTC. */
  readonly clock: ClockUses | undefined;
}

export type Planner = (request: Pick<SqlRequest, 'sql' | 'isWhole'>) => CallPlan<Plan>;

export function createPlanner({ multipleStatements, zone }: Settings): Planner {
  const known = textCache<CallPlan<Plan>>();
  const read: Planner = (request) =>
    planCall(request, sqliteDialect, multipleStatements, (plan, statement) => ({
      ...plan,
      clock: zone === utc ? undefined : clockUsesOf(statement),
    }));
  return (request) => {
    if (request.isWhole) return read(request);
    const plan = known.get(request.sql) ?? read(request);
    known.set(request.sql, plan);
    return plan;
  };
}
