import type { TypeReference } from '../model/mapper-definition.js';
import type { Column } from '../driver/driver.js';
import { TybatisError } from '../base/tybatis-error.js';
import type { JoinMapping, Mapping, ResultMap } from '../model/statement.js';
import type { Environment } from '../model/environment.js';
import { plainType, type ObjectType } from '../model/values/object-type.js';
import type { ValueType } from '../model/values/type-registry.js';
import { cellPlan, Layout } from './layout.js';
import { fault, type RowKey, type RowPlan, type RowsPlan } from './plan.js';
import { planObject } from './plan-object.js';
import { autoMaps, prefixOf, unmappedColumns, type Parent, type Planning } from './planning.js';
import { PropertyNames } from './property-names.js';
import { allMappings, hasJoins } from './result-map-graph.js';

const deepestJoin = 64;
const mostObjectPlans = 2000;
const noKey: RowKey = { columns: [], mergesNulls: false };

/** Where a result map is used. `type` counts if the map names none. */
type Place = Omit<Parent, 'resultMap' | 'type'> & { readonly type: ValueType | ObjectType };

class Planner implements Planning {
  readonly layout: Layout;
  readonly names: PropertyNames;
  #planCount = 0;

  constructor(
    readonly env: Environment,
    columns: readonly Column[],
  ) {
    this.layout = new Layout(columns, env.settings);
    this.names = new PropertyNames(env);
  }

  nested(
    parent: Parent,
    mapping: JoinMapping,
    fieldType: TypeReference | undefined,
    mergesRows: boolean,
  ): RowPlan | undefined {
    const named = mapping.resultMap;
    const prefix = prefixOf(parent, mapping);
    if (this.layout.under(prefix).length === 0) return undefined;
    const ancestors = [...parent.ancestors, parent];
    const repeats = ancestors.filter((ancestor) => ancestor.named === named && ancestor.prefix === prefix);
    if (repeats.length > 1 || ancestors.length > deepestJoin) {
      const reason = `the result map ${named.id} nests without end, or more than ${deepestJoin} levels deep`;
      return fault(reason, mapping.location, 'LIMIT_EXCEEDED');
    }
    const inherited = plainType(parent.type.style === 'untyped' ? 'untyped' : 'bean');
    const type = fieldType === undefined ? inherited : this.env.types.resultType(fieldType);
    const place = { named, prefix, type, mergesRows, ancestors };
    // The same row makes the same choice again, so the other cases need no plan.
    return repeats[0] ? this.#chosen(repeats[0].resultMap, place) : this.discriminated(named, place, []);
  }

  /** `passed` are the maps whose discriminators led here: the one that was named, and then each that was chosen. */
  discriminated(resultMap: ResultMap, given: Place, passed: readonly ResultMap[]): RowPlan {
    const place = resultMap.type === undefined ? given : { ...given, type: this.env.types.resultType(resultMap.type) };
    const { discriminator, location } = resultMap;
    // MyBatis stops at a map that is chosen twice, so a cycle through the named map takes one more turn.
    if (!discriminator || passed.at(-1)?.discriminator === discriminator || passed.includes(resultMap, 1)) {
      return this.#chosen(resultMap, place);
    }
    const earlierChoice = passed.find((_, at) => passed[at - 1]?.discriminator === discriminator);
    if (earlierChoice) return this.discriminated(earlierChoice, place, [...passed, resultMap]);
    const cell = this.layout.requireCell(
      place.prefix,
      discriminator.column,
      this.env.types.valueType(discriminator),
      location,
    );
    if (cell.kind === 'fault') return cell;
    const cases = [...discriminator.cases].map(
      ([value, chosen]) => [value, this.discriminated(chosen, place, [...passed, resultMap])] as const,
    );
    return { kind: 'choice', cell, cases: new Map(cases), otherwise: this.#chosen(resultMap, place) };
  }

  #chosen(resultMap: ResultMap, place: Place): RowPlan {
    this.#planCount += 1;
    if (this.#planCount > mostObjectPlans) {
      throw new TybatisError('LIMIT_EXCEEDED', `the result map unfolds into more than ${mostObjectPlans} nested maps`);
    }
    const type = resultMap.type === undefined ? place.type : this.env.types.resultType(resultMap.type);
    const key = place.mergesRows ? this.#rowKey(resultMap, place.prefix, type) : noKey;
    if (type.kind !== 'object') return this.#scalar(resultMap, place.prefix, type, key);
    const parent = { ...place, resultMap, type };
    const bare = this.#bareValue(parent);
    if (bare) return this.#scalar(resultMap, place.prefix, this.env.types.valueType(bare), key);
    return planObject(this, parent, key);
  }

  /**
   * One column with no property is the value itself, whatever its type is called: a Java enum, say. Beside
   * auto-mapping, though, it only tells the objects apart.
   */
  #bareValue(parent: Parent): Mapping | undefined {
    const { resultMap, type, mergesRows } = parent;
    const [only, another] = resultMap.mappings;
    if (only?.source !== 'column' || only.property !== undefined || another) return undefined;
    if (type.resultClass || type.style === 'map' || resultMap.constructorArgs.length > 0) return undefined;
    const isAutomatic = resultMap.autoMapping ?? (only.isId && autoMaps(this.env, resultMap, mergesRows));
    return isAutomatic && unmappedColumns(this.layout, parent).length > 0 ? undefined : only;
  }

  #scalar(resultMap: ResultMap, prefix: string, declared: ValueType, key: RowKey): RowPlan {
    const [mapping] = allMappings(resultMap);
    const type = mapping?.typeHandler === undefined ? declared : this.env.types.valueType(mapping, resultMap.type);
    const cell =
      mapping?.source === 'column' && mapping.column !== undefined
        ? this.layout.requireCell(prefix, mapping.column, type, mapping.location)
        : cellPlan(0, type, resultMap.location);
    return cell.kind === 'fault' ? cell : { kind: 'scalar', resultMap, prefix, key, cell };
  }

  /** The ids; without any, all mapped columns; without any mapping, all the columns that the type could take. */
  #rowKey(resultMap: ResultMap, prefix: string, type: ValueType | ObjectType): RowKey {
    const mappings = allMappings(resultMap);
    if (mappings.length > 0) {
      const ids = mappings.filter(({ isId }) => isId);
      const columns = (ids.length > 0 ? ids : mappings).flatMap((mapping) =>
        mapping.source === 'column' ? (this.layout.find(prefix, mapping.column) ?? []) : [],
      );
      return { columns: [...new Set(columns)], mergesNulls: this.env.settings.returnInstanceForEmptyRow };
    }
    if (type.kind !== 'object') return noKey;
    const columns =
      type.style === 'map'
        ? this.layout.under('')
        : this.layout.under(prefix).filter(({ label }) => this.names.forLabel(type, label));
    return { columns: columns.map(({ column }) => column), mergesNulls: false };
  }
}

/** Decides, by MyBatis's rules, which columns go to which properties. */
export function planRows(resultMap: ResultMap, columns: readonly Column[], env: Environment): RowsPlan {
  const mergesRows = hasJoins(resultMap);
  const place = { named: resultMap, prefix: '', type: plainType('untyped'), mergesRows, ancestors: [] };
  return { root: new Planner(env, columns).discriminated(resultMap, place, []), mergesRows };
}
