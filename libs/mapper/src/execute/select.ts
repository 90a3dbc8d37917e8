import type { SqlOutcome } from '../driver/driver.js';
import type { PageRequest } from '../model/statement-runner.js';
import type { Statement } from '../model/statement.js';
import { loadPage } from './paging/load-page.js';
import type { BoundSql } from '../model/bound-sql.js';
import type { Call } from './call.js';
import { assignOutputs } from './output-parameters.js';

export interface PageContents {
  readonly items: unknown[];
  readonly total: number;
}

/** Queries and maps, past both caches. */
export function query(call: Call, statement: Statement, params: unknown, bound: BoundSql): Promise<unknown[]> {
  const { mapper } = call.runtime;
  const map = (outcome: SqlOutcome): unknown[] | Promise<unknown[]> => {
    const mapped = mapper.mapResults(statement, bound, outcome, call);
    if (Array.isArray(mapped)) return call.finish(statement, params, mapped);
    return mapped.then((results) => call.finish(statement, params, results));
  };
  if (!bound.outputs) return call.sendThen(statement, bound, map);
  return call.sendThen(statement, bound, async (outcome) => {
    await assignOutputs(call, statement, params, bound, outcome);
    return map(outcome);
  });
}

function queryThroughCache(call: Call, statement: Statement, params: unknown, bound: BoundSql): Promise<unknown[]> {
  if (!call.isCached(statement)) return query(call, statement, params, bound);
  return call.throughCache(statement, bound, (fill) => query(fill, statement, params, bound));
}

async function queryThroughSession(
  call: Call,
  statement: Statement,
  params: unknown,
  bound: BoundSql,
): Promise<unknown[]> {
  const results = call.fromSession(statement, bound) ?? (await queryThroughCache(call, statement, params, bound));
  call.keepInSession(statement, bound, results);
  // The objects are shared, as in MyBatis, but sorting or emptying the list must not change the next read.
  return [...results];
}

export function selectList(call: Call, statement: Statement, params: unknown, bound: BoundSql): Promise<unknown[]> {
  if (!call.isRepeatable(statement, bound)) return query(call, statement, params, bound);
  if (call.usesSession) return queryThroughSession(call, statement, params, bound);
  return queryThroughCache(call, statement, params, bound);
}

export function selectPage(
  call: Call,
  statement: Statement,
  params: unknown,
  bound: BoundSql,
  page: PageRequest,
): Promise<PageContents> {
  const load = async (host: Call): Promise<PageContents> => {
    const { items, total } = await loadPage(host, statement, bound, page);
    return { items: host.finish(statement, params, items), total };
  };
  if (!call.isCached(statement) || !call.isRepeatable(statement, bound)) return load(call);
  return call.throughCache(statement, bound, load, JSON.stringify([page.page, page.pageSize]));
}
