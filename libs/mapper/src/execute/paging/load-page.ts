import type { PageRequest } from '../../model/statement-runner.js';
import type { SqlOutcome } from '../../driver/driver.js';
import { TybatisError } from '../../base/tybatis-error.js';
import type { Statement } from '../../model/statement.js';
import { hasJoins, resultMapOf } from '../../map/result-map-graph.js';
import type { ResultMapper } from '../nested/result-mapper.js';
import type { SelectHost } from '../nested/select-host.js';
import type { BoundSql } from '../../model/bound-sql.js';
import { readSelect, type SelectShape } from '../../sql/select-shape.js';
import type { Dialect } from '../../sql/dialect.js';
import { pageByKey } from './page-by-key.js';
import { pageByRank } from './page-by-rank.js';
import { PageQuery, type PageRows } from './page-query.js';
import { pageRows } from './page-rows.js';
import { parentIdentity } from './parent-identity.js';
import { readLayout } from './read-layout.js';
import { readOrder } from './read-order.js';

function refusal(reason: string, { id, location }: Statement): TybatisError {
  return new TybatisError('INVALID_ARGUMENT', `selectPage: ${reason}`, { statement: id, location });
}

function offsetOf(request: PageRequest, statement: Statement): number {
  for (const name of ['page', 'pageSize'] as const) {
    const value = request[name];
    if (!Number.isSafeInteger(value) || value < 1) throw refusal(`${name} must be a whole number from 1`, statement);
  }
  const end = request.page * request.pageSize;
  if (!Number.isSafeInteger(end)) throw refusal('page times pageSize must be below 2^53', statement);
  return end - request.pageSize;
}

function pageableShape(statement: Statement, { sql }: BoundSql, dialect: Dialect): SelectShape {
  const shape = readSelect(sql, dialect);
  if (typeof shape === 'string') throw refusal(`the statement cannot be paged, because ${shape}`, statement);
  if (shape.hasLimit) throw refusal('the statement has a LIMIT of its own; remove it, or use selectList', statement);
  return shape;
}

/** Undefined when only mapping can tell which rows are one result. */
async function pageParents(
  query: PageQuery,
  statement: Statement,
  mapper: ResultMapper,
): Promise<PageRows | undefined> {
  const layout = await readLayout(query);
  const identity = parentIdentity(mapper.plan(statement, layout.columns).root);
  if (!identity) return pageRows(query);
  const sorts = await readOrder(query, layout);
  return (await pageByKey(query, layout, identity, sorts)) ?? pageByRank(query, layout, identity, sorts);
}

/** The slice of the statement's results that a page stands for, and the number of all its results. */
export async function loadPage(
  statement: Statement,
  bound: BoundSql,
  request: PageRequest,
  mapper: ResultMapper,
  host: SelectHost,
): Promise<{ items: unknown[]; total: number }> {
  const offset = offsetOf(request, statement);
  const shape = pageableShape(statement, bound, host.dialect);
  const query = new PageQuery(shape, offset, request.pageSize, statement, bound, host);
  const page = await (hasJoins(resultMapOf(statement)) ? pageParents(query, statement, mapper) : pageRows(query));
  if (!page) {
    const all = await mapper.mapResults(statement, bound, await host.send(statement, bound), host);
    return { items: all.slice(offset, offset + request.pageSize), total: all.length };
  }
  const outcome: SqlOutcome = { resultSets: [page.found], affectedRows: 0, generatedKeys: [], outputs: undefined };
  // A nested select that renders the same as the statement must get all of its results, and not this page.
  const paged = { ...bound, values: [...bound.values, offset, request.pageSize] };
  return { items: await mapper.mapResults(statement, paged, outcome, host), total: page.total };
}
