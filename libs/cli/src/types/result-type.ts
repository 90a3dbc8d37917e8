import {
  allMappings,
  planRows,
  type CellPlan,
  type ChoicePlan,
  type ColumnKind,
  type ObjectPlan,
  type PropertySource,
  type ResultMap,
  type RowPlan,
  type SelectPlan,
  type Statement,
} from '@tybatis/mapper/tooling';
import { expectedLayout, type ResultLayout } from '../trials/layouts.js';
import { Presence } from './presence.js';
import {
  membersOf,
  merge,
  named,
  orNull,
  print,
  stringLiteral,
  union,
  type TsProperty,
  type TsType,
} from './ts-type.js';
import type { ValueTypes } from './value-types.js';

/** The file that the types go into. */
export interface Declarations {
  readonly values: ValueTypes;
  resultOf(statement: Statement): TsType;
  /** A name for a type that refers to itself, and the function that then declares it. */
  reserve(resultMap: ResultMap): { readonly type: TsType; declare(type: TsType): void };
}

interface Ancestor {
  readonly resultMap: ResultMap;
  reserved?: ReturnType<Declarations['reserve']>;
}

interface Place {
  readonly presence: Presence;
  readonly ancestors: readonly Ancestor[];
  /** For a discriminator's column, what it holds in this case. */
  readonly narrowed: ReadonlyMap<number, (type: TsType) => TsType>;
}

function listOf(item: TsType): TsType {
  return { kind: 'array', item, isReadonly: false };
}

function withPath(properties: Map<string, TsProperty>, [name = '', ...rest]: readonly string[], type: TsType): void {
  const earlier = properties.get(name)?.type;
  if (rest.length === 0) {
    properties.set(name, { type: earlier ? merge(earlier, type) : type, isOptional: false });
    return;
  }
  const owner = earlier && membersOf(earlier).find((member) => member.kind === 'object');
  const inner = new Map(owner?.properties);
  withPath(inner, rest, type);
  const canBeNull = [...inner.values()].every((one) => /(?:null|unknown)$/.test(print(one.type)));
  properties.set(name, {
    type: orNull({ kind: 'object', properties: inner, isOpen: false }, canBeNull),
    isOptional: false,
  });
}

function literalOf(value: string, type: TsType): TsType {
  const texts = membersOf(type).map((member) => print(member));
  if (value === 'null' && texts.includes('null')) return named('null');
  if (texts.includes('number') && /^-?(?:0|[1-9]\d{0,14})$/.test(value)) return named(value);
  if (texts.includes('boolean') && /^(?:true|false)$/.test(value)) return named(value);
  return texts.includes('string') || texts.includes(stringLiteral(value)) ? named(stringLiteral(value)) : type;
}

/** A plain `string` here would stop a comparison with a case's value from narrowing the union. */
function otherThan(values: readonly string[], type: TsType): TsType {
  const taken = values.map((value) => print(literalOf(value, type)));
  const rest = membersOf(type).flatMap((member) => {
    const text = print(member);
    if (text === 'boolean') return ['true', 'false'];
    return text === 'string' ? ['OtherText'] : text === 'number' ? ['OtherNumber'] : [text];
  });
  return named(...rest.filter((text) => text === 'unknown' || !taken.includes(text)));
}

class ResultTyper {
  constructor(
    readonly layout: ResultLayout,
    readonly file: Declarations,
  ) {}

  /** The type of what the plan makes, where it makes anything. */
  row(plan: RowPlan, place: Place): TsType {
    if (plan.kind === 'fault') return named(plan.code === 'NOT_REGISTERED' || this.layout.isOpen ? 'unknown' : 'never');
    if (plan.kind === 'choice') return this.#choice(plan, place);
    if (plan.kind === 'scalar') return this.#value(plan.cell, allMappings(plan.resultMap)[0]?.javaType);
    const { returnInstanceForEmptyRow } = this.file.values.env.settings;
    const presence = returnInstanceForEmptyRow ? place.presence : place.presence.within(plan);
    const self: Ancestor = { resultMap: plan.resultMap };
    const type = this.#object(plan, { ...place, presence, ancestors: [...place.ancestors, self] });
    self.reserved?.declare(type);
    return self.reserved?.type ?? type;
  }

  #value({ type, column }: CellPlan, javaType?: string): TsType {
    const { kind, otherKinds = [], source, ...facts } = this.layout.columns[column] ?? {};
    const read = (one?: ColumnKind): TsType =>
      this.file.values.read(type, { ...facts, kind: one, declared: source?.declared }, javaType);
    return union([kind, ...otherKinds].map(read));
  }

  /** The label of a pasted column with no alias is the guess that stood in for it. */
  #isGuess(source: PropertySource): boolean {
    const found = source.kind === 'cell' ? this.layout.columns[source.column]?.source : undefined;
    return found?.isPasted === true && found.label === undefined;
  }

  #cell(cell: CellPlan, { presence }: Place, javaType?: string): TsType {
    const hasStandIn = cell.type.kind === 'handler' && cell.type.handler.fromNull !== undefined;
    return orNull(this.#value(cell, javaType), !hasStandIn && presence.canBeNull(cell.column));
  }

  #choice({ cell, cases, otherwise }: ChoicePlan, place: Place): TsType {
    const under = (narrow: (type: TsType) => TsType): Place => ({
      ...place,
      narrowed: new Map([...place.narrowed, [cell.column, narrow]]),
    });
    const members = [...cases].map(([value, plan]) =>
      this.row(
        plan,
        under((type) => literalOf(value, type)),
      ),
    );
    const rest = (type: TsType): TsType => otherThan([...cases.keys()], type);
    const isExhaustive = print(rest(this.#cell(cell, place))) === 'never';
    return union(isExhaustive ? members : [...members, this.row(otherwise, under(rest))]);
  }

  #object({ properties: planned, resultMap }: ObjectPlan, place: Place): TsType {
    const properties = new Map<string, TsProperty>();
    for (const { path, source } of planned) {
      if (this.#isGuess(source)) continue;
      const names = path.map(({ name }) => name);
      const mapping = allMappings(resultMap).find(({ property }) => property === names.join('.'));
      withPath(properties, names, this.#property(source, place, mapping?.javaType));
    }
    const isAutomatic = resultMap.autoMapping ?? place.ancestors.length === 1;
    return { kind: 'object', properties, isOpen: this.layout.isOpen && isAutomatic };
  }

  #property(source: PropertySource, place: Place, javaType: string | undefined): TsType {
    const { presence } = place;
    if (source.kind === 'cell') {
      const type = this.#cell(source, place, javaType);
      return place.narrowed.get(source.column)?.(type) ?? type;
    }
    if (source.kind === 'select') return this.#select(source, presence);
    if (source.kind === 'resultSet') {
      const type = resultType(
        source.mapping.resultMap,
        [expectedLayout(source.mapping.resultMap)],
        this.file,
        place.ancestors,
      );
      return orNull(source.isCollection ? listOf(type) : type);
    }
    if (source.kind === 'ancestor') {
      const type = referTo(source.resultMap, place.ancestors, this.file) ?? named('unknown');
      return source.isCollection ? listOf(type) : type;
    }
    if (source.kind !== 'join')
      return orNull(this.row(source, place), source.kind !== 'fault' && presence.canBeAbsent(source));
    const inside = source.notNullColumns.length > 0 ? presence.within(source) : presence;
    const type = source.row ? this.row(source.row, { ...place, presence: inside }) : named();
    return source.isCollection ? listOf(type) : orNull(type, presence.canBeAbsent(source));
  }

  #select(plan: SelectPlan, presence: Presence): TsType {
    const row = this.file.resultOf(plan.mapping.statement);
    const type = plan.isCollection ? orNull(listOf(row), presence.canBeAbsent(plan)) : orNull(row);
    return plan.isLazy ? { kind: 'generic', name: 'Lazy', argument: type } : type;
  }
}

function referTo(resultMap: ResultMap, ancestors: readonly Ancestor[], file: Declarations): TsType | undefined {
  const ancestor = ancestors.findLast((one) => one.resultMap === resultMap);
  return ancestor && (ancestor.reserved ??= file.reserve(resultMap)).type;
}

/** The type of one result. A row that is NULL in every mapped column gives null. */
export function resultType(
  resultMap: ResultMap,
  layouts: readonly ResultLayout[],
  file: Declarations,
  ancestors: readonly Ancestor[] = [],
): TsType {
  const { env } = file.values;
  const enclosing = referTo(resultMap, ancestors, file);
  if (enclosing) return enclosing;
  const types = layouts.map((layout) => {
    const { root } = planRows(resultMap, layout.columns, env);
    const presence = new Presence(layout.columns);
    const type = new ResultTyper(layout, file).row(root, { presence, ancestors, narrowed: new Map() });
    const alwaysHasObject = root.kind !== 'scalar' && (layout.isOpen || env.settings.returnInstanceForEmptyRow);
    return orNull(type, !alwaysHasObject && presence.canBeAbsent(root));
  });
  return types.reduce(merge);
}
