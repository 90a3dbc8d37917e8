import type { FaultList } from '../fault-list.js';
import type {
  MapperDefinition,
  ParameterMapDefinition,
  SelectKeyDefinition,
  StatementDefinition,
  StatementKind,
  StatementType,
} from '../../model/mapper-definition.js';
import type { MapperVariables } from '../variables.js';
import { didYouMean } from '../../base/suggest.js';
import { conform, countOf, flagOf, required } from './grammar.js';
import { mapperGrammar } from './mapper-grammar.js';
import { childElements, type Element } from './parse-document.js';
import { readBody } from './read-body.js';
import { readResultMap } from './read-result-map.js';

const evictions = ['LRU', 'FIFO', 'SOFT', 'WEAK'] as const;

function readSelectKey(element: Element, faults: FaultList): SelectKeyDefinition {
  const { attributes, location } = element;
  return {
    ...attributes,
    body: readBody(element, faults),
    keyProperty: attributes.keyProperty ?? '',
    order: attributes.order === 'BEFORE' ? 'BEFORE' : 'AFTER',
    location,
  };
}

function readStatement(element: Element, faults: FaultList): StatementDefinition {
  const { attributes } = element;
  const { lang = 'xml' } = attributes;
  if (!/^(?:xml|raw)$|(?:xml|raw)LanguageDriver$/i.test(lang)) {
    faults.tolerating(() =>
      faults.add(element.location, `the language "${lang}" is unknown, so the SQL is read as XML`),
    );
  }
  return {
    id: required(element, 'id'),
    databaseId: attributes.databaseId,
    parameterType: attributes.parameterType,
    parameterMap: attributes.parameterMap,
    resultType: attributes.resultType,
    resultMap: attributes.resultMap,
    resultSets: attributes.resultSets,
    statementType: attributes.statementType as StatementType | undefined,
    keyProperty: attributes.keyProperty,
    keyColumn: attributes.keyColumn,
    kind: element.name as StatementKind,
    body: readBody(element, faults),
    timeout: countOf(element, 'timeout'),
    resultOrdered: flagOf(element, 'resultOrdered'),
    useCache: flagOf(element, 'useCache'),
    flushCache: flagOf(element, 'flushCache'),
    affectData: flagOf(element, 'affectData'),
    useGeneratedKeys: flagOf(element, 'useGeneratedKeys'),
    selectKeys: childElements(element, 'selectKey').map((selectKey) => readSelectKey(selectKey, faults)),
    location: element.location,
  };
}

function readParameterMap(element: Element): ParameterMapDefinition {
  const parameters = childElements(element, 'parameter').map((parameter) => ({
    ...parameter.attributes,
    property: required(parameter, 'property'),
    numericScale: countOf(parameter, 'numericScale') ?? countOf(parameter, 'scale'),
  }));
  return { id: required(element, 'id'), parameters, location: element.location };
}

function readCache(element: Element, faults: FaultList): MapperDefinition['cache'] {
  const { attributes, location } = element;
  // MyBatis also takes the class that an alias stands for, such as org.apache.ibatis.cache.decorators.FifoCache.
  const named = attributes.eviction?.replace(/^.*\.(\w+)Cache$/, '$1');
  const eviction = evictions.find((choice) => choice === named?.toUpperCase());
  if (named !== undefined && !eviction) {
    const hint = didYouMean(named, evictions);
    faults.add(location, `eviction of <cache> must be ${evictions.join(' or ')}, not "${named}"${hint}`);
  }
  return {
    eviction,
    flushInterval: countOf(element, 'flushInterval'),
    size: countOf(element, 'size'),
    readOnly: flagOf(element, 'readOnly'),
    blocking: flagOf(element, 'blocking'),
    location,
  };
}

export function readMapper(
  mapper: Element,
  variables: MapperVariables,
  faults: FaultList,
): MapperDefinition | undefined {
  if (mapper.name !== 'mapper') {
    faults.add(mapper.location, `the root element must be <mapper>, not <${mapper.name}>`);
    return undefined;
  }
  if (!conform(mapper, { grammar: mapperGrammar, variables, faults })) return undefined;
  const [cache] = childElements(mapper, 'cache');
  const [cacheRef] = childElements(mapper, 'cache-ref');
  return {
    namespace: required(mapper, 'namespace'),
    statements: childElements(mapper, 'select', 'insert', 'update', 'delete').map((statement) =>
      readStatement(statement, faults),
    ),
    references: [],
    fragments: childElements(mapper, 'sql').map((fragment) => ({
      id: required(fragment, 'id'),
      databaseId: fragment.attributes.databaseId,
      body: readBody(fragment, faults),
      location: fragment.location,
    })),
    resultMaps: childElements(mapper, 'resultMap').map(readResultMap),
    parameterMaps: childElements(mapper, 'parameterMap').map(readParameterMap),
    cache: cache && readCache(cache, faults),
    cacheRef: cacheRef && { namespace: required(cacheRef, 'namespace'), location: cacheRef.location },
    location: mapper.location,
  };
}
