import type { Mapping } from '../model/statement.js';
import { simpleName } from '../model/values/name-table.js';
import type { Parent, Planning } from './planning.js';
import type { Target } from './property-names.js';

/** The labels that an argument with no name could go by, the best first. */
function labelsOf(mapping: Mapping): string[] {
  if (mapping.source === 'resultSet') return [];
  if (mapping.source === 'join') {
    const name = simpleName(mapping.resultMap.id);
    return [name, `${mapping.columnPrefix ?? ''}${name}`];
  }
  const column = typeof mapping.column === 'string' ? [mapping.column] : [];
  return mapping.source === 'select' && column.length > 0 ? [...column, simpleName(mapping.statement.id)] : column;
}

function nameOf(target: Target | undefined): string | undefined {
  return target?.path[0].name.toLowerCase();
}

/**
 * Where each constructor argument goes. One with no name takes that of its parameter, and else that of its column or
 * result map. No two take the same: `<idArg column="id"/>` keeps `id` from `<arg column="id" select="trees"/>`, which
 * becomes `trees`. The last resort is the position, as in `arg1`.
 */
export function argumentTargets({ names }: Planning, { type, resultMap }: Parent): (Target | undefined)[] {
  const { constructorArgs } = resultMap;
  const given = constructorArgs.map(({ property }, position) => property ?? type.parameters[position]);
  const taken = new Set(given.map((name) => name && nameOf(names.named(type, name))));
  const unnamed = constructorArgs.filter((_, position) => given[position] === undefined);
  const isContested = (mapping: Mapping, target: Target): boolean =>
    unnamed.some((other) => {
      const [best] = labelsOf(other);
      return other !== mapping && best !== undefined && nameOf(names.forLabel(type, best)) === nameOf(target);
    });

  return constructorArgs.map((mapping, position) => {
    const name = given[position];
    if (name !== undefined) return names.named(type, name);
    const candidates = [...labelsOf(mapping), `arg${position}`].flatMap((label) => names.forLabel(type, label) ?? []);
    const target = candidates.find(
      (one) => !taken.has(nameOf(one)) && (mapping.source === 'column' || !isContested(mapping, one)),
    );
    taken.add(nameOf(target));
    return target;
  });
}
