import {
  outcomeOf,
  postgresDialect,
  TybatisError,
  type ResultSet,
  type SqlOutcome,
  type SqlRequest,
} from 'tybatis/extend';
import { resultSetOf } from './layouts.js';
import type { Plan } from './plans.js';
import type { Result } from './runner.js';
import { refcursorOid } from './types.js';

export type Outputs = NonNullable<SqlRequest['outputs']>;

/** The clause that makes a write give its keys. As under JDBC, a `keyColumn` is taken in the case that it is written in. */
export function returningClause({ returning }: Plan, { wantsKeys, keyColumns = [] }: SqlRequest): string {
  if (!wantsKeys || returning !== 'possible') return '';
  const quoted = keyColumns.map((name) => postgresDialect.quoteName(name.replace(/^"(.*)"$/, '$1')));
  return ` returning ${quoted.join(', ') || '*'}`;
}

/** A tag such as `INSERT 0 3` ends with the count. */
function countOf({ kind, verb }: Plan, { tag, layout }: Result): number {
  if (layout && (kind !== 'write' || verb === 'select')) return 0;
  return Number(tag.slice(tag.lastIndexOf(' ') + 1)) || 0;
}

export function outcomeOfResult(plan: Plan, { wantsKeys }: SqlRequest, result: Result): SqlOutcome {
  const resultSet = result.layout && resultSetOf(result.layout, result.reply.rows);
  const count = countOf(plan, result);
  if (!resultSet) return outcomeOf([], count);
  if (!wantsKeys || !plan.returning) return outcomeOf([resultSet], count);
  // Only an INSERT returns its rows in a known order.
  const keyRows = plan.insert || resultSet.rows.length === 1 ? resultSet : undefined;
  return { ...outcomeOf(plan.returning === 'own' ? [resultSet] : [], count), keyRows };
}

/** A routine gives its OUT and INOUT values as one row. `fetch` reads the rows of a cursor among them. */
export async function outcomeOfCall(
  outputs: Outputs,
  { layout, reply }: Result,
  fetch: (cursor: string) => Promise<ResultSet | undefined>,
): Promise<SqlOutcome> {
  if (layout?.columns.length !== outputs.length) {
    const counts = `${layout?.columns.length ?? 0} values, and the statement has ${outputs.length} OUT and INOUT parameters`;
    throw new TybatisError('SQL_FAILED', `the routine ran, but it gives ${counts}`);
  }
  const [row = []] = reply.rows;
  resultSetOf(layout, reply.rows);
  for (const [at, { isCursor }] of outputs.entries()) {
    const name = row[at];
    if (isCursor && layout.types[at] === refcursorOid && typeof name === 'string') row[at] = await fetch(name);
  }
  return { ...outcomeOf([], 0), outputs: { columns: layout.columns, rows: [row] } };
}

/** For a call of several statements. The keys are those of the first table inserted into. */
export function joinedOutcome(parts: readonly (readonly [Plan, SqlOutcome])[]): SqlOutcome {
  const table = parts.find(([{ insert }]) => insert)?.[0].insert?.tableSql;
  const keys = parts.flatMap(([{ insert }, { keyRows }]) => (keyRows && insert?.tableSql === table ? [keyRows] : []));
  const columns = keys[0]?.columns;
  const areAlike = columns && keys.every((keyRows) => keyRows.columns === columns);
  const outcomes = parts.map(([, outcome]) => outcome);
  const outputs = outcomes.flatMap((outcome) => outcome.outputs ?? []);
  return {
    ...outcomeOf(
      outcomes.flatMap(({ resultSets }) => resultSets),
      outcomes.reduce((sum, { affectedRows }) => sum + affectedRows, 0),
    ),
    keyRows: areAlike ? { columns, rows: keys.flatMap(({ rows }) => rows) } : undefined,
    outputs: outputs[0] && {
      columns: outputs.flatMap((part) => part.columns),
      rows: [outputs.flatMap(({ rows }) => rows[0] ?? [])],
    },
  };
}
