import type { JoinPlan, PropertySource, RowPlan } from '@tybatis/mapper/tooling';
import type { ResultColumn } from '../trials/layouts.js';
import type { Relation } from '../sql/scope.js';

/** The columns of which one must have a value for the plan to give anything but null. */
function witnessesOf(source: PropertySource | undefined): number[] {
  if (source?.kind === 'cell') return [source.column];
  if (source?.kind === 'scalar') return [source.cell.column];
  if (source?.kind === 'choice') return [...source.cases.values(), source.otherwise].flatMap(witnessesOf);
  if (source?.kind === 'object')
    return [...source.args, ...source.properties.map((one) => one.source)].flatMap(witnessesOf);
  if (source?.kind === 'join')
    return source.notNullColumns.length > 0 ? [...source.notNullColumns] : witnessesOf(source.row);
  if (source?.kind !== 'select') return [];
  return 'kind' in source.parameter
    ? [source.parameter.column]
    : [...source.parameter.values()].map(({ column }) => column);
}

/**
 * What is known of a row from the fact that an object was made of it. A group under a LEFT JOIN may be null, but
 * where there is one, the join had a match and its NOT NULL columns have values.
 */
export class Presence {
  constructor(
    private readonly columns: readonly ResultColumn[],
    private readonly matched: ReadonlySet<Relation> = new Set(),
    private readonly filled: ReadonlySet<number> = new Set(),
  ) {}

  canBeNull(position: number): boolean {
    const column = this.columns[position];
    if (!column?.isNullable || this.filled.has(position)) return false;
    const { relation, isNullable } = column.source;
    return !(relation?.isOuter && this.matched.has(relation) && isNullable === false);
  }

  canBeAbsent(source: PropertySource): boolean {
    if (source.kind === 'choice')
      return [...source.cases.values(), source.otherwise].some((one) => one.kind !== 'fault' && this.canBeAbsent(one));
    return witnessesOf(source).every((position) => this.canBeNull(position));
  }

  /** What is known inside the object that the plan makes. */
  within(plan: RowPlan | JoinPlan): Presence {
    const witnesses = [...new Set(witnessesOf(plan))];
    const [first = [], ...others] = witnesses.map((position) => {
      const relation = this.columns[position]?.source.relation;
      return relation ? [relation, ...relation.implies] : [];
    });
    const matched = first.filter((relation) => others.every((other) => other.includes(relation)));
    const filled = witnesses.length === 1 ? witnesses : [];
    return new Presence(this.columns, new Set([...this.matched, ...matched]), new Set([...this.filled, ...filled]));
  }
}
