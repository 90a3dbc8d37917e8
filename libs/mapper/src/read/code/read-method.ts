import type {
  MapperDefinition,
  ResultMapDefinition,
  SelectKeyDefinition,
  StatementDefinition,
  StatementKind,
} from '../../model/mapper-definition.js';
import { nameList } from '../name-list.js';
import { readSql } from '../xml/read-script.js';
import { argumentKeys } from './bind-mapper.js';
import type { MapperMethod, MethodOptions, Operation } from './code-mapper.js';
import { checkedOptions, report, type OptionRules, type Place } from './option-checks.js';
import { readResultMap } from './read-results.js';
import type { SelectKeyOptions, Sql } from './statement-options.js';

const statementType = ['STATEMENT', 'PREPARED', 'CALLABLE'];
const commonRules: OptionRules = {
  params: 'list or number',
  statement: 'string',
  timeout: 'number',
  flushCache: 'boolean',
  statementType,
  byDatabaseId: 'object',
};
const selectRules: OptionRules = {
  ...commonRules,
  resultType: 'string or function',
  resultMap: 'string or object',
  results: 'list',
  resultSets: 'string',
  resultOrdered: 'boolean',
  useCache: 'boolean',
  affectData: 'boolean',
};
const keyRules: OptionRules = { keyProperty: 'string', keyColumn: 'string' };
const writeRules: OptionRules = {
  ...commonRules,
  ...keyRules,
  useGeneratedKeys: 'boolean',
  selectKey: 'object or list',
};
const selectKeyRules: OptionRules = {
  ...keyRules,
  statement: 'string',
  before: 'boolean',
  resultType: 'string or function',
  statementType,
  databaseId: 'string',
};
const rulesOf: Record<Operation, OptionRules> = {
  selectOne: selectRules,
  selectList: selectRules,
  selectMap: { ...selectRules, mapKey: 'string' },
  selectPage: selectRules,
  selectCursor: selectRules,
  insert: writeRules,
  update: writeRules,
  delete: commonRules,
};

function kindOf(operation: Operation): StatementKind {
  return operation === 'insert' || operation === 'update' || operation === 'delete' ? operation : 'select';
}

function bodyOf(sql: Sql, place: Place): StatementDefinition['body'] {
  if (typeof sql === 'string') return readSql(sql, place.location, place.faults);
  if (typeof sql === 'function') {
    return (params) => {
      const written: unknown = sql(params as never);
      // A builder turns itself into SQL. What is neither that nor text is left for rendering to refuse.
      const isBuilder = written instanceof Object && !(written instanceof Promise);
      return (isBuilder ? (written as { toString(): string }).toString() : written) as string;
    };
  }
  report(place, 'the SQL must be a string or a function that returns one');
  return [];
}

function readSelectKey(options: SelectKeyOptions, place: Place): SelectKeyDefinition {
  const {
    statement = '',
    keyProperty = '',
    before,
    ...rest
  } = checkedOptions(options, selectKeyRules, 'selectKey', place);
  if (statement === '' || keyProperty === '') report(place, 'selectKey needs statement and keyProperty');
  const { location, faults } = place;
  return {
    ...rest,
    body: readSql(statement, location, faults),
    keyProperty,
    order: before ? 'BEFORE' : 'AFTER',
    location,
  };
}

/** A select that says nothing about its results gives plain objects. */
function resultMapOf({ resultMap, results, resultType }: MethodOptions, place: Place): string | ResultMapDefinition {
  if (resultMap !== undefined && results) report(place, 'a select cannot have both results and resultMap');
  return typeof resultMap === 'string' ? resultMap : readResultMap({ type: resultType, results, ...resultMap }, place);
}

/** Several arguments travel in an object that the caller never sees, so a key must go into one of them. */
function keyPropertyOf({ keyProperty, params }: MethodOptions, place: Place): string | undefined {
  if (keyProperty === undefined || params === undefined) return keyProperty;
  const keys = argumentKeys(params);
  const paths = nameList(keyProperty).map((path) => {
    if (keys.some((key) => path.startsWith(`${key}.`))) return path;
    if (keys.includes('param2'))
      report(place, `keyProperty must start with an argument's name, as in "param1.${path}"`);
    return `param1.${path}`;
  });
  return paths.join(',');
}

/** What one method adds to its mapper. */
export function readMethod(
  id: string,
  { operation, sql, options: given, resultMapId, tableMethod }: MapperMethod,
  place: Place,
): Partial<Pick<MapperDefinition, 'statements' | 'references' | 'resultMaps'>> {
  const options = checkedOptions(given, rulesOf[operation], operation, place);
  const { byDatabaseId = {}, selectKey = [], keyProperty, useGeneratedKeys = keyProperty !== undefined } = options;
  const [kind, { location }] = [kindOf(operation), place];
  if (operation === 'selectMap' && options.mapKey === undefined) report(place, 'selectMap needs a mapKey');

  const variants = [...(sql === undefined ? [] : [[undefined, sql] as const]), ...Object.entries(byDatabaseId)];
  if (variants.length === 0) {
    const misplaced = Object.keys(options).filter((name) => !['params', 'mapKey', 'statement'].includes(name));
    if (misplaced.length > 0) report(place, `a method without SQL cannot have ${misplaced.join(' or ')}`);
    return { references: [{ id: options.statement ?? id, kind, location }] };
  }
  if (options.statement !== undefined) report(place, 'a method cannot have both SQL and the option statement');

  const resultMap = kind === 'select' ? resultMapOf(options, place) : undefined;
  const selectKeys = [selectKey].flat().map((key) => readSelectKey(key, place));
  const shared = {
    ...options,
    id,
    kind,
    isInCode: true,
    keyProperty: keyPropertyOf(options, place),
    resultMap: resultMapId ?? resultMap,
    useGeneratedKeys,
    selectKeys,
    tableMethod,
    location,
  };
  return {
    statements: variants.map(([databaseId, text]) => ({ ...shared, databaseId, body: bodyOf(text, place) })),
    resultMaps: resultMapId !== undefined && typeof resultMap === 'object' ? [{ ...resultMap, id: resultMapId }] : [],
  };
}
