import {
  allMappings,
  whyNotBatchable,
  type Environment,
  type Mapping,
  type ResultMap,
  type Statement,
} from '@tybatis/mapper/tooling';
import type { Examined } from '../examine/examine.js';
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

/** An association without an id is harmless: its parent has only one, however the rows are told apart. */
function missingIds(resultMap: ResultMap, env: Environment): Finding[] {
  const harm = 'has no <id>, so rows that agree in all its columns become one object';
  const joins = resultMap.mappings.filter((mapping) => mapping.source === 'join');
  const findings = joins
    .filter((join) => join.isCollection && lacksId(join.resultMap, env))
    .map(({ property = '', location }) => warning('missing-id', location, `the map of "${property}" ${harm}`));
  if (joins.length === 0 || !lacksId(resultMap, env)) return findings;
  return [...findings, warning('missing-id', resultMap.location, `this map nests others and ${harm}`)];
}

function mappingTraps(mapping: Mapping, examined: ReadonlyMap<Statement, Examined>, env: Environment): Finding[] {
  const { location } = mapping;
  if (mapping.source === 'column') {
    const type = env.types.valueType(mapping);
    return type.kind === 'missing' ? [warning('not-registered', location, type.reason)] : [];
  }
  if (mapping.source !== 'select' || !env.settings.batchNestedSelects) return [];
  const { statement } = mapping;
  const trials = examined.get(statement)?.trials.filter(({ variant }) => variant.slots.size > 0) ?? [];
  const reasons = trials.map(({ variant }) => whyNotBatchable(variant.sql, env.dialect));
  const [reason] = reasons.includes(undefined) ? [] : reasons;
  if (reason === undefined) return [];
  return [warning('unbatched-select', location, `${statement.id} runs once for each key, because ${reason}`)];
}

export function mapTraps(examined: ReadonlyMap<Statement, Examined>, env: Environment): Finding[] {
  return [...usedMaps(examined.keys())].flatMap((resultMap) => [
    ...missingIds(resultMap, env),
    ...allMappings(resultMap).flatMap((mapping) => mappingTraps(mapping, examined, env)),
  ]);
}
