import type { ResultSet, RowStream, SqlOutcome, SqlValue } from './driver.js';
import type { StatementPlan } from './statement-plan.js';

/** The `generatedKeys` of a call that has none, or none that are certain. */
export const noKeys: SqlOutcome['generatedKeys'] = Object.freeze([]);

/** The outcome of a call with no OUT parameters. */
export function outcomeOf(resultSets: readonly ResultSet[], affectedRows: number, generatedKeys = noKeys): SqlOutcome {
  return { resultSets, affectedRows, generatedKeys, outputs: undefined };
}

/** Runs a call's statements in order. Its keys are those of the first table inserted into, if all are certain. */
export async function executeEach<Plan extends StatementPlan>(
  statements: readonly Plan[],
  values: readonly SqlValue[],
  execute: (plan: Plan, values: readonly SqlValue[]) => Promise<SqlOutcome>,
): Promise<SqlOutcome> {
  const table = statements.find(({ insert }) => insert)?.insert?.tableSql;
  const resultSets: ResultSet[] = [];
  const keys: SqlOutcome['generatedKeys'][] = [];
  let affectedRows = 0;
  for (const plan of statements) {
    const outcome = await execute(plan, values.slice(plan.firstValue, plan.firstValue + plan.roles.length));
    resultSets.push(...outcome.resultSets);
    affectedRows += outcome.affectedRows;
    if (plan.insert && plan.insert.tableSql === table) keys.push(outcome.generatedKeys);
  }
  return outcomeOf(resultSets, affectedRows, keys.every(({ length }) => length > 0) ? keys.flat() : noKeys);
}

/** For SQL that must run to its end whether or not its rows are read. */
export function bufferedStream({ resultSets: [first] }: SqlOutcome): RowStream {
  const chunks = first?.rows.length ? [first.rows] : [];
  return { columns: first?.columns ?? [], read: () => Promise.resolve(chunks.pop()), close: () => Promise.resolve() };
}
