import type { ResultSet } from '../../driver/driver.js';
import type { Row } from '../../map/row-cells.js';
import type { BoundSql } from '../../model/bound-sql.js';
import type { Statement } from '../../model/statement.js';
import type { Call } from '../call.js';
import { inCalledStatement } from '../nested/select-value.js';
import type { PageRange, PageRows } from './page-query.js';
import { ResultCounter } from './result-counter.js';

const mostRowsUnwarned = 10_000;

/** The plain way to a page: runs the statement as written, and keeps the page's rows as all go by. */
export async function pageByScan(
  call: Call,
  statement: Statement,
  bound: BoundSql,
  { offset, size }: PageRange,
  reason: string,
): Promise<PageRows> {
  const { mapper, env, reporter } = call.runtime;
  const kept: Row[] = [];
  const read: { rowCount: number; counter?: ResultCounter } = { rowCount: 0 };
  const take = ({ columns, rows }: ResultSet): void => {
    read.rowCount += rows.length;
    try {
      read.counter ??= new ResultCounter(mapper.rowMapper(statement, columns), columns, statement, env.settings);
      const { counter } = read;
      for (const row of rows) {
        const place = counter.canCount ? counter.placeOf(row) : offset;
        if (place !== undefined && place >= offset && place < offset + size) kept.push(row);
      }
    } catch (error) {
      throw inCalledStatement(error, statement);
    }
  };
  const columns = await call.scan(statement, bound, take);
  const { rowCount, counter } = read;
  if (rowCount > mostRowsUnwarned) reporter.warnOnce(statement, `a page read all ${rowCount} rows, because ${reason}`);
  return { found: { columns, rows: kept }, total: counter?.canCount ? counter.total : undefined };
}
