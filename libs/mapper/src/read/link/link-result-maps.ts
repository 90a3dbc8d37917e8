import type { FaultList } from '../fault-list.js';
import type { DiscriminatorDefinition, MappingDefinition, ResultMapDefinition } from '../../model/mapper-definition.js';
import type { SourceLocation } from '../../base/tybatis-error.js';
import type { Environment } from '../../model/environment.js';
import type { Catalog, Entry } from './catalog.js';
import { linkMapping } from './link-mapping.js';
import type { Discriminator, Mapping, ResultMap, Statement } from '../../model/statement.js';

const longestExtendsChain = 100;
const mostMappings = 1_000_000;

type Draft = { -readonly [Key in keyof ResultMap]: ResultMap[Key] };
type MapEntry = Entry<ResultMapDefinition>;

export interface ResultMapSources {
  readonly catalog: Catalog<ResultMapDefinition>;
  readonly env: Environment;
  readonly faults: FaultList;
  statement(reference: string, namespace: string, location: SourceLocation): Statement | undefined;
}

/** Own mappings come first and replace the parent's for the same property; an own constructor replaces the parent's. */
function inherit(map: Draft, parent: ResultMap): void {
  const own = new Set([...map.constructorArgs, ...map.mappings].map(({ property }) => property));
  const isKept = ({ property }: Mapping): boolean => property === undefined || !own.has(property);
  if (map.constructorArgs.length === 0) map.constructorArgs = parent.constructorArgs.filter(isKept);
  map.mappings = [...map.mappings, ...parent.mappings.filter(isKept)];
  map.type ??= parent.type;
}

/**
 * Maps and statements refer to each other in cycles. So each map is first handed out empty, and `fillAll` fills them
 * once every statement exists.
 */
export class ResultMapLinker {
  readonly named = new Map<string, ResultMap>();
  readonly #sources: ResultMapSources;
  readonly #unfilled = new Map<ResultMap, MapEntry>();
  /** The maps that a statement leads to. */
  readonly #used = new Set<ResultMap>();
  /** A case shares the mappings around it, so a map written in place can be met many times. */
  readonly #drafts = new Map<ResultMapDefinition, ResultMap>();
  #isFillingUnused = false;
  #mappingCount = 0;

  constructor(sources: ResultMapSources) {
    this.#sources = sources;
    for (const entry of sources.catalog.entries) this.named.set(entry.id, this.#draft(entry));
  }

  /** The map that a reference names, or a new one called `inlineId` for a map written in place. */
  resolve(
    reference: string | ResultMapDefinition,
    { id: inlineId, namespace }: Pick<MapEntry, 'id' | 'namespace'>,
    location: SourceLocation,
    statement?: string,
  ): ResultMap | undefined {
    const map =
      typeof reference === 'string'
        ? this.named.get(this.#sources.catalog.find(reference, namespace, location, statement)?.id ?? '')
        : (this.#drafts.get(reference) ?? this.#draft({ id: inlineId, namespace, definition: reference }));
    if (map) this.#used.add(map);
    return map;
  }

  fillAll(): void {
    // Filling adds the maps nested inside, which the iterators then reach too.
    for (const map of this.#used) this.#fill(map, []);
    this.#isFillingUnused = true;
    for (const map of this.#unfilled.keys()) this.#fill(map, []);
  }

  #draft(entry: MapEntry): ResultMap {
    const { type, autoMapping, location } = entry.definition;
    const map = {
      id: entry.id,
      type,
      autoMapping,
      constructorArgs: [],
      mappings: [],
      discriminator: undefined,
      location,
    };
    this.#unfilled.set(map, entry);
    this.#drafts.set(entry.definition, map);
    return map;
  }

  #fill(map: Draft, heirs: readonly string[]): void {
    const entry = this.#unfilled.get(map);
    if (!entry) return;
    this.#unfilled.delete(map);
    const { constructorArgs, mappings, discriminator, extends: parentId, location } = entry.definition;
    map.constructorArgs = constructorArgs.flatMap((argument) => this.#mapping(argument, true, entry) ?? []);
    map.mappings = mappings.flatMap((mapping) => this.#mapping(mapping, false, entry) ?? []);
    map.discriminator = discriminator && this.#discriminator(discriminator, entry);

    const parent = parentId === undefined ? undefined : this.resolve(parentId, entry, location);
    if (!parent) return;
    const chain = [...heirs, map.id];
    if (chain.includes(parent.id)) {
      const cycle = [...chain.slice(chain.indexOf(parent.id)), parent.id];
      this.#sources.faults.add(location, `the result maps extend each other in a cycle: ${cycle.join(' -> ')}`);
    } else if (chain.length > longestExtendsChain) {
      this.#sources.faults.add(location, `result maps extend each other more than ${longestExtendsChain} deep`);
    } else {
      this.#fill(parent, chain);
      if (this.#hasRoomFor(parent, location)) inherit(map, parent);
    }
  }

  /** Cases and `extends` copy mappings, so a small file can ask for very many. */
  #hasRoomFor(
    { constructorArgs, mappings }: Record<'constructorArgs' | 'mappings', readonly unknown[]>,
    location: SourceLocation,
  ): boolean {
    if (this.#mappingCount > mostMappings) return false;
    this.#mappingCount += constructorArgs.length + mappings.length;
    if (this.#mappingCount > mostMappings) {
      this.#sources.faults.add(location, `cases and extends copy more than ${mostMappings} mappings`);
    }
    return this.#mappingCount <= mostMappings;
  }

  /** MyBatis looks up what a map nests only when it maps a row, which an unused map never does. */
  #nested<Found>(find: () => Found): Found {
    return this.#isFillingUnused ? this.#sources.faults.tolerating(find) : find();
  }

  #mapping(definition: MappingDefinition, isArgument: boolean, { id, namespace }: MapEntry): Mapping | undefined {
    const { env, faults } = this.#sources;
    const { property = '', location } = definition;
    return linkMapping(definition, isArgument, {
      env,
      faults,
      statement: (reference) => this.#nested(() => this.#sources.statement(reference, namespace, location)),
      resultMap: (reference) =>
        this.#nested(() => this.resolve(reference, { id: `${id}[${property}]`, namespace }, location)),
    });
  }

  #discriminator(definition: DiscriminatorDefinition, { id, namespace, definition: outer }: MapEntry): Discriminator {
    const { column, javaType, jdbcType, typeHandler } = definition;
    const cases = new Map<string, ResultMap>();
    for (const { value, resultMap: given, location } of definition.cases) {
      if (typeof given !== 'string' && !this.#hasRoomFor(outer, location)) break;
      // A case written in place adds to the mappings around it. One that names a map stands alone.
      const reference =
        typeof given === 'string'
          ? given
          : {
              ...given,
              type: given.type ?? outer.type,
              constructorArgs: given.constructorArgs.length > 0 ? given.constructorArgs : outer.constructorArgs,
              mappings: [...outer.mappings, ...given.mappings],
            };
      const map = this.#nested(() => this.resolve(reference, { id: `${id}[${column}=${value}]`, namespace }, location));
      if (map) cases.set(value, map);
    }
    return { column, javaType, jdbcType, typeHandler, cases };
  }
}
