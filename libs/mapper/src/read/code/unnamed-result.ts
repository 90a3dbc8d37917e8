import { TybatisError } from '../../base/tybatis-error.js';
import { defaultDialect } from '../../sql/dialects/default.js';
import { Block } from '../../sql/query-blocks.js';
import { readSql } from '../../sql/read-statement.js';
import type { MapperMethod } from './code-mapper.js';

/** As in `select count(*) from t`, whose row would be `{ 'count(*)': 3 }`. */
function selectsOneUnnamedCall(sql: string): boolean {
  const [statement, another] = readSql(sql, defaultDialect).statements;
  if (!statement || another) return false;
  const { list } = statement;
  const { items } = new Block(list, list.whole);
  return items !== undefined && list.isSymbol(items.start + 1, '(') && list.after(items.start + 1) === items.end;
}

/**
 * The compiler makes `selectOne<undefined, number>(sql)` name a `resultType`, but cannot see the SQL of a decorator.
 * So the shape that is surely meant as a single value is refused here, rather than given as an object.
 */
export function refuseUnnamedResult(id: string, { operation, sql, options, location }: MapperMethod): void {
  const { resultType, resultMap, results } = options;
  if (!operation.startsWith('select') || typeof sql !== 'string' || (resultType ?? resultMap ?? results)) return;
  if (!selectsOneUnnamedCall(sql)) return;
  const reason = `${id} selects one column with no name: for a single value add @Options({ resultType: 'int' }) or the like, and for an object give the column an alias`;
  throw new TybatisError('INVALID_MAPPER', reason, { location });
}
