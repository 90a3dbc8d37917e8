import { TybatisError } from '../../base/tybatis-error.js';
import type { SqlOutcome } from '../../driver/driver.js';
import { hasJoins, resultMapOf } from '../../map/result-map-graph.js';
import type { BoundSql } from '../../model/bound-sql.js';
import type { PageRequest } from '../../model/statement-runner.js';
import type { Statement } from '../../model/statement.js';
import { readKnownSelect } from '../../sql/known/known-select.js';
import { whyNotOneQuery } from '../../sql/one-query.js';
import type { Call } from '../call.js';
import { isRejectedRewrite } from '../rejected-rewrite.js';
import { pageByKey } from './page-by-key.js';
import { pageByLimit } from './page-by-limit.js';
import { pageByScan } from './page-by-scan.js';
import { PageQuery, type PageRange, type PageRows } from './page-query.js';

function refusal(reason: string, { id, location }: Statement): TybatisError {
  return new TybatisError('INVALID_ARGUMENT', `selectPage: ${reason}`, { statement: id, location });
}

function rangeOf(request: PageRequest, statement: Statement): PageRange {
  for (const name of ['page', 'pageSize'] as const) {
    const value = request[name];
    if (!Number.isSafeInteger(value) || value < 1) throw refusal(`${name} must be a whole number from 1`, statement);
  }
  const end = request.page * request.pageSize;
  if (!Number.isSafeInteger(end)) throw refusal('page times pageSize must be below 2^53', statement);
  return { offset: end - request.pageSize, size: request.pageSize };
}

/** The page from statements that read little more than it holds, or why that is not known to be safe. */
async function pageByShortcut(
  call: Call,
  statement: Statement,
  bound: BoundSql,
  range: PageRange,
): Promise<PageRows | string> {
  const select = readKnownSelect(bound.sql, call.dialect);
  if (typeof select === 'string') return select;
  if (select.shape.hasLimit) return 'it has a LIMIT of its own';
  const query = new PageQuery(select, range, statement, bound, call);
  try {
    return await (hasJoins(resultMapOf(statement)) ? pageByKey(query, call.runtime.mapper) : pageByLimit(query));
  } catch (error) {
    if (isRejectedRewrite(error)) return 'the server rejected a statement derived from it';
    throw error;
  }
}

/** The slice of the statement's results that a page stands for, and the number of all its results. */
export async function loadPage(
  call: Call,
  statement: Statement,
  bound: BoundSql,
  request: PageRequest,
): Promise<{ items: unknown[]; total: number }> {
  const range = rangeOf(request, statement);
  // Anything else has no list of rows, or would change data again for each page.
  const flaw = whyNotOneQuery(bound.sql, call.dialect);
  if (flaw !== undefined) throw refusal(`the statement cannot be paged, because ${flaw}`, statement);
  const shortcut = await pageByShortcut(call, statement, bound, range);
  const { found, total } =
    typeof shortcut === 'string' ? await pageByScan(call, statement, bound, range, shortcut) : shortcut;

  const outcome: SqlOutcome = { resultSets: [found], affectedRows: 0, generatedKeys: [], outputs: undefined };
  // A nested select that renders the same as the statement must get all of its results, and not this page.
  const paged = { ...bound, values: [...bound.values, range.offset, range.size] };
  const items = await call.runtime.mapper.mapResults(statement, paged, outcome, call);
  if (total !== undefined) return { items, total };
  return { items: items.slice(range.offset, range.offset + range.size), total: items.length };
}
