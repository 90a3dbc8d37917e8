import type { Column, ResultSet, SqlOutcome } from '../driver/driver.js';
import { TybatisError } from '../base/tybatis-error.js';
import type { ResultSetMapping, Statement } from '../model/statement.js';
import type { Environment } from '../model/environment.js';
import { groupBy } from '../base/group-by.js';
import { Layout } from './layout.js';
import { reachedMappings, resultMapOf } from './result-map-graph.js';
import type { Row } from './row-cells.js';
import type { RowMapper, RowMappers } from './row-mappers.js';
import type { RowPass } from './row-pass.js';
import { cellKey, keyPart } from './seen.js';

/** Rows and the mapper for them. */
export interface MappableSet extends ResultSet {
  readonly mapper: RowMapper;
  /** Present when the rows are children of the objects of an earlier set. */
  readonly mapping: ResultSetMapping | undefined;
}

function mappingFor({ resultMaps, resultSets }: Statement, position: number): ResultSetMapping | undefined {
  const name = resultSets[position];
  if (name === undefined) return undefined;
  return reachedMappings(resultMaps)
    .filter((mapping) => mapping.source === 'resultSet')
    .find(({ resultSet }) => resultSet === name);
}

/** Result sets take the statement's result maps in order. Later ones are read only if a mapping names them. */
export function mappableSets(mappers: RowMappers, statement: Statement, { resultSets }: SqlOutcome): MappableSet[] {
  const { resultMaps } = statement;
  const sets: MappableSet[] = [];
  for (let position = 0; position < resultSets.length; position += 1) {
    const { columns, rows } = resultSets[position] as ResultSet;
    const own = resultMaps.length === 0 ? resultMapOf(statement) : resultMaps[position];
    const mapping = own ? undefined : mappingFor(statement, position);
    const resultMap = own ?? mapping?.resultMap;
    if (resultMap) sets.push({ columns, rows, mapping, mapper: mappers.get(statement, resultMap, columns) });
  }
  return sets;
}

/** Compared as text, so that an INT matches a BIGINT or a VARCHAR with the same digits. */
function linkKey(row: Row, columns: readonly number[]): string {
  return columns.map((column) => keyPart(row[column] === null ? null : String(cellKey(row[column])))).join('');
}

function foreignColumns({ settings }: Environment, columns: readonly Column[], mapping: ResultSetMapping): number[] {
  const found = new Layout(columns, settings).require('', mapping.foreignColumns, mapping.location);
  if (Array.isArray(found)) return found;
  throw new TybatisError(found.code, `result set ${mapping.resultSet}: ${found.reason}`, { location: found.location });
}

function linkToParents(env: Environment, set: MappableSet, mapping: ResultSetMapping, pass: RowPass): void {
  const links = pass.links.filter(({ plan }) => plan.mapping.resultSet === mapping.resultSet);
  const parents = groupBy(links, ({ row, plan }) => linkKey(row, plan.columns));
  const columns = foreignColumns(env, set.columns, mapping);
  for (const row of set.rows) {
    const [child = null] = set.mapper.mapRows([row], pass);
    if (child === null) continue;
    for (const { plan, owner, name } of parents.get(linkKey(row, columns)) ?? []) {
      if (plan.isCollection) ((owner[name] ??= []) as unknown[]).push(child);
      else owner[name] = child;
    }
  }
}

/** The results of one statement: a list, or with several result maps a list of lists. */
export function mapSets(
  env: Environment,
  statement: Statement,
  sets: readonly MappableSet[],
  pass: RowPass,
): unknown[] {
  const lists: unknown[][] = [];
  for (const set of sets) {
    pass.beginResultSet(statement.resultOrdered && set.mapper.plan.mergesRows && !set.mapping);
    if (set.mapping) linkToParents(env, set, set.mapping, pass);
    else lists.push(set.mapper.mapRows(set.rows, pass));
  }
  if (pass.links.length > 0) pass.links.length = 0;
  return lists.length > 1 ? lists : (lists[0] ?? []);
}
