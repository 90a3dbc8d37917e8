import type { DiscriminatorDefinition, MappingDefinition, ResultMapDefinition } from '../../model/mapper-definition.js';
import { checkedOptions, report, typingRules, type OptionRules, type Place } from './option-checks.js';
import type { DiscriminatorOptions, ResultMapOptions, ResultOptions } from './statement-options.js';

const deepestMap = 100;

const mapRules: OptionRules = {
  type: 'string or function',
  extends: 'string',
  autoMapping: 'boolean',
  constructorArgs: 'list',
  results: 'list',
  discriminator: 'object',
};
const resultRules: OptionRules = {
  ...typingRules,
  property: 'string',
  column: 'string',
  id: 'boolean',
  one: 'object',
  many: 'object',
};
const nestedRules: OptionRules = {
  select: 'string',
  fetchType: ['lazy', 'eager'],
  resultMap: 'string or object',
  columnPrefix: 'string',
  notNullColumn: 'string',
  resultSet: 'string',
  foreignColumn: 'string',
};
const discriminatorRules: OptionRules = { ...typingRules, column: 'string', cases: 'object' };

/** The maps around the one being read. */
type Outer = readonly ResultMapOptions[];

function readReference(map: string | ResultMapOptions, place: Place, outer: Outer): string | ResultMapDefinition {
  return typeof map === 'string' ? map : readResultMap(map, place, outer);
}

function readResult(options: ResultOptions, place: Place, outer: Outer): MappingDefinition {
  const { id: isId, one, many, ...result } = checkedOptions(options, resultRules, 'a result', place);
  const { location } = place;
  const given = many ?? one;
  if (!given) return { ...result, kind: 'result', isId, column: result.column ?? result.property, location };

  const { resultMap, ...nested } = checkedOptions(given, nestedRules, many ? 'many' : 'one', place);
  if (one && many) report(place, `the mapping of "${result.property ?? ''}" cannot have both one and many`);
  if (resultMap === undefined && nested.select === undefined) {
    report(place, `the mapping of "${result.property ?? ''}" needs select or resultMap`);
  }
  const kind = many ? 'collection' : 'association';
  return { ...result, ...nested, kind, isId, resultMap: resultMap && readReference(resultMap, place, outer), location };
}

function readDiscriminator(options: DiscriminatorOptions, place: Place, outer: Outer): DiscriminatorDefinition {
  const { column = '', cases = {}, ...typing } = checkedOptions(options, discriminatorRules, 'a discriminator', place);
  const { location } = place;
  if (column === '') report(place, 'a discriminator needs a column');
  const choices = Object.entries(cases).map(([value, map]) => ({
    value,
    resultMap: readReference(map, place, outer),
    location,
  }));
  return { ...typing, column, cases: choices, location };
}

export function readResultMap(options: ResultMapOptions, place: Place, outer: Outer = []): ResultMapDefinition {
  const isEndless = outer.includes(options) || outer.length >= deepestMap;
  if (isEndless) report(place, `a result map holds itself, or is over ${deepestMap} deep; refer to it by its id`);
  const checked = isEndless ? {} : checkedOptions(options, mapRules, 'a result map', place);
  const { constructorArgs = [], results = [], discriminator, ...map } = checked;
  const around = [...outer, options];
  return {
    ...map,
    constructorArgs: constructorArgs.map((argument) => readResult(argument, place, around)),
    mappings: results.map((result) => readResult(result, place, around)),
    discriminator: discriminator && readDiscriminator(discriminator, place, around),
    location: place.location,
  };
}
