import {
  allMappings,
  whyNotBatchable,
  type Environment,
  type Mapping,
  type ResultMap,
  type Statement,
} from '@tybatis/mapper/tooling';
import type { TriedStatement } from '../trials/try-statements.js';
import { warning, type Finding } from './finding.js';

function usedMaps(statements: Iterable<Statement>): Set<ResultMap> {
  const used = new Set([...statements].flatMap(({ resultMaps }) => resultMaps));
  for (const resultMap of used) {
    for (const chosen of resultMap.discriminator?.cases.values() ?? []) used.add(chosen);
    for (const mapping of allMappings(resultMap)) if ('resultMap' in mapping) used.add(mapping.resultMap);
  }
  return used;
}

function lacksId(resultMap: ResultMap, { types }: Environment): boolean {
  const mappings = allMappings(resultMap);
  const isBareValue = mappings.length === 1 && mappings[0]?.property === undefined;
  return types.resultType(resultMap.type).kind === 'object' && !isBareValue && !mappings.some(({ isId }) => isId);
}

function hasJoin({ trials }: TriedStatement): boolean {
  return trials.some(({ queries }) => queries.some((query) => query.hasJoin));
}

/** An association in a query of one table is a part of its parent, such as an address, and has no id of its own. */
function missingIds(resultMap: ResultMap, isJoined: boolean, env: Environment): Finding[] {
  const harm = 'has no <id>, so rows that agree in all its columns become one object';
  const joins = resultMap.mappings.filter((mapping) => mapping.source === 'join');
  const findings = joins
    .filter((join) => (join.isCollection || isJoined) && lacksId(join.resultMap, env))
    .map(({ property = '', isCollection, location }) => {
      const cost = isCollection ? harm : 'has no <id>, so all its columns are compared in every row';
      return warning('missing-id', location, `the map of "${property}" ${cost}`);
    });
  if (joins.length === 0 || !lacksId(resultMap, env)) return findings;
  return [...findings, warning('missing-id', resultMap.location, `this map nests others and ${harm}`)];
}

function mappingTraps(mapping: Mapping, tried: ReadonlyMap<Statement, TriedStatement>, env: Environment): Finding[] {
  const { location } = mapping;
  if (mapping.source === 'column') {
    const type = env.types.valueType(mapping);
    return type.kind === 'missing' ? [warning('not-registered', location, type.reason)] : [];
  }
  if (mapping.source !== 'select' || !env.settings.batchNestedSelects) return [];
  const { statement } = mapping;
  const trials = tried.get(statement)?.trials.filter(({ variant }) => variant.slots.size > 0) ?? [];
  const reasons = trials.map(({ variant }) => whyNotBatchable(variant.sql, env.dialect));
  const [reason] = reasons.includes(undefined) ? [] : reasons;
  if (reason === undefined) return [];
  return [warning('unbatched-select', location, `${statement.id} runs once for each key, because ${reason}`)];
}

export function mapTraps(tried: ReadonlyMap<Statement, TriedStatement>, env: Environment): Finding[] {
  const joined = usedMaps([...tried.values()].filter(hasJoin).map(({ statement }) => statement));
  return [...usedMaps(tried.keys())].flatMap((resultMap) => [
    ...missingIds(resultMap, joined.has(resultMap), env),
    ...allMappings(resultMap).flatMap((mapping) => mappingTraps(mapping, tried, env)),
  ]);
}
