import type { FaultList } from '../fault-list.js';
import type { FragmentDefinition, MapperDefinition } from '../../model/mapper-definition.js';
import { readSql } from '../xml/read-script.js';
import type { MapperDeclaration } from './code-mapper.js';
import { isMapperMethod } from './declarations.js';
import { checkedOptions, report, type OptionRules, type Place } from './option-checks.js';
import { readMethod } from './read-method.js';
import { readResultMap } from './read-results.js';

const mapperRules: OptionRules = {
  resultMaps: 'object',
  fragments: 'object',
  cache: 'boolean or object',
  cacheRef: 'string',
};
const cacheRules: OptionRules = {
  eviction: ['LRU', 'FIFO', 'SOFT', 'WEAK'],
  flushInterval: 'number',
  size: 'number',
  readOnly: 'boolean',
  blocking: 'boolean',
};

function readFragment(id: string, sql: unknown, place: Place): FragmentDefinition {
  const { location, faults } = place;
  if (typeof sql !== 'string') report(place, `the fragment "${id}" must be a string`);
  return { id, body: typeof sql === 'string' ? readSql(sql, location, faults) : [], location };
}

/** The same definition that an XML file would give. */
export function readCodeMapper(
  { namespace, methods, options, location }: MapperDeclaration,
  faults: FaultList,
): MapperDefinition {
  const place: Place = { location, faults };
  if (typeof namespace !== 'string' || namespace.trim() === '') report(place, 'a mapper needs a namespace');
  const { resultMaps = {}, fragments = {}, cache, cacheRef } = checkedOptions(options, mapperRules, 'a mapper', place);
  const parts = Object.entries({ ...methods }).flatMap(([id, method]) => {
    if (isMapperMethod(method) && method.hasNoStatement) return [];
    if (isMapperMethod(method))
      return readMethod(id, method, { location: method.location, faults, statement: `${namespace}.${id}` });
    report(place, `the method "${id}" must be made with selectOne, selectList, insert or the like`);
    return [];
  });
  return {
    namespace,
    statements: parts.flatMap((part) => part.statements ?? []),
    references: parts.flatMap((part) => part.references ?? []),
    fragments: Object.entries(fragments).map(([id, sql]) => readFragment(id, sql, place)),
    resultMaps: [
      ...Object.entries(resultMaps).map(([id, map]) => ({ ...readResultMap(map, place), id })),
      ...parts.flatMap((part) => part.resultMaps ?? []),
    ],
    parameterMaps: [],
    cache: cache ? { ...checkedOptions(cache === true ? {} : cache, cacheRules, 'cache', place), location } : undefined,
    cacheRef: cacheRef === undefined ? undefined : { namespace: cacheRef, location },
    location,
  };
}
