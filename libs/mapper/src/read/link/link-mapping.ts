import type { FaultList } from '../fault-list.js';
import type { MappingDefinition, ResultMapDefinition } from '../../model/mapper-definition.js';
import type { Environment } from '../../model/environment.js';
import type { Mapping, ResultMap, Statement } from '../../model/statement.js';
import { nameList } from '../name-list.js';

/** How a mapping finds what it names. Each reports a name that leads nowhere. */
export interface MappingLinks {
  readonly env: Environment;
  readonly faults: FaultList;
  statement(reference: string): Statement | undefined;
  resultMap(reference: string | ResultMapDefinition): ResultMap | undefined;
}

/** `{a=x, b=y}` as a map, or a plain column as it is. Undefined when a pair is incomplete. */
function selectColumns(column: string): string | Map<string, string> | undefined {
  if (!/[=,]/.test(column)) return column;
  const words = column.split(/[{}=,\s]+/).filter((word) => word !== '');
  if (words.length === 0 || words.length % 2 === 1) return undefined;
  const columns = new Map<string, string>();
  for (let at = 0; at < words.length; at += 2) columns.set(words[at] as string, words[at + 1] as string);
  return columns;
}

function whyInvalid(
  { kind, property, column, select, resultMap, resultSet, foreignColumn }: MappingDefinition,
  isArgument: boolean,
): string | undefined {
  if (select !== undefined && resultMap !== undefined) return 'cannot have both select and resultMap';
  if (column === undefined && resultMap === undefined) return 'needs a column';
  if (property === undefined && kind !== 'result' && !isArgument) return 'needs a property';
  if (select !== undefined && selectColumns(column ?? '') === undefined) {
    return `needs a column or {parameter=column, ...}, not "${column ?? ''}"`;
  }
  if (resultSet !== undefined && nameList(column).length !== nameList(foreignColumn).length) {
    return 'must name as many columns in column as in foreignColumn';
  }
  return undefined;
}

/** Undefined when the mapping has a fault. */
export function linkMapping(
  definition: MappingDefinition,
  isArgument: boolean,
  links: MappingLinks,
): Mapping | undefined {
  const { kind, property, column, columnPrefix, javaType, jdbcType, typeHandler, location } = definition;
  const problem = whyInvalid(definition, isArgument);
  if (problem !== undefined) {
    links.faults.add(location, `the mapping${property === undefined ? '' : ` of "${property}"`} ${problem}`);
    return undefined;
  }
  const { isId = false } = definition;
  const nesting = definition.select ?? definition.resultMap;
  if (nesting === undefined)
    return { source: 'column', column, property, isId, javaType, jdbcType, typeHandler, location };

  const base = { property, isId, javaType, jdbcType, typeHandler, location };
  const isCollection = kind === 'collection' || links.env.types.isList(javaType);

  if (definition.select !== undefined) {
    const statement = links.statement(definition.select);
    const { fetchType = links.env.settings.lazyLoadingEnabled ? 'lazy' : 'eager' } = definition;
    const isLazy = fetchType === 'lazy' && !isArgument;
    const columns = selectColumns(column ?? '') ?? '';
    return statement && { ...base, source: 'select', isCollection, statement, column: columns, columnPrefix, isLazy };
  }

  const resultMap = links.resultMap(nesting);
  if (!resultMap) return undefined;
  const { resultSet, foreignColumn, notNullColumn } = definition;
  const nested = { ...base, isCollection, resultMap };
  return resultSet === undefined
    ? { ...nested, source: 'join', column, columnPrefix, notNullColumns: nameList(notNullColumn) }
    : { ...nested, source: 'resultSet', resultSet, columns: nameList(column), foreignColumns: nameList(foreignColumn) };
}
