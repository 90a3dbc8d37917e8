import type { Mapping, ResultMap, SelectMapping, Statement } from '../model/statement.js';

const untypedMaps = new WeakMap<Statement, ResultMap>();

/** The map of a statement's first result set. A statement that names none maps every column to a plain object. */
export function resultMapOf(statement: Statement): ResultMap {
  const known = statement.resultMaps[0] ?? untypedMaps.get(statement);
  if (known) return known;
  const { id, location } = statement;
  const untyped = { type: undefined, autoMapping: true, constructorArgs: [], mappings: [], discriminator: undefined };
  const resultMap = { id, location, ...untyped };
  untypedMaps.set(statement, resultMap);
  return resultMap;
}

export function allMappings({ constructorArgs, mappings }: ResultMap): Mapping[] {
  return [...constructorArgs, ...mappings];
}

/** The mappings of these maps, of their discriminator cases and of the maps nested in them. */
export function reachedMappings(resultMaps: readonly ResultMap[]): Mapping[] {
  const reached = new Set(resultMaps);
  for (const resultMap of reached) {
    for (const chosen of resultMap.discriminator?.cases.values() ?? []) reached.add(chosen);
    for (const mapping of allMappings(resultMap)) if ('resultMap' in mapping) reached.add(mapping.resultMap);
  }
  return [...reached].flatMap(allMappings);
}

/** Without joins, every row is one result. */
export function hasJoins(resultMap: ResultMap): boolean {
  const choices = new Set([resultMap]);
  for (const choice of choices) for (const chosen of choice.discriminator?.cases.values() ?? []) choices.add(chosen);
  return [...choices].flatMap(allMappings).some(({ source }) => source === 'join');
}

/** Whether the results of its select can lead to the same mapping again. */
export function isRecursive(mapping: SelectMapping): boolean {
  const reached = new Set([mapping.statement]);
  for (const { resultMaps } of reached) {
    for (const next of reachedMappings(resultMaps)) {
      if (next === mapping) return true;
      if (next.source === 'select') reached.add(next.statement);
    }
  }
  return false;
}
