import { groupBy } from '../../base/group-by.js';
import { readFrom, type TableReference } from '../from-clause.js';
import type { Span } from '../token-list.js';
import { commonTableOf, followRenaming } from './common-tables.js';
import type { Piece } from './edits.js';
import { filterExpressions, isCovered, ownRowTest } from './expressions.js';
import { nameSql, pathOf, refuse, refuseAt, tokenSpan, type Place } from './place.js';

/** A covered table, where a statement names it. */
export interface CoveredTable {
  /** Its alias, or else its name with any schema. */
  readonly qualifier: Span;
  /** From its name to its last index hint. */
  readonly written: Span;
}

export interface JoinedTables {
  /** Those that are left for WHERE to filter. No outer join can put NULLs in their place. */
  readonly waiting: readonly CoveredTable[];
  readonly covered: readonly CoveredTable[];
  /** Those that have become subqueries, which cannot be changed or locked. */
  readonly wrapped: readonly CoveredTable[];
}

function testOf(place: Place, tables: readonly CoveredTable[]): Piece[] {
  return tables.flatMap(({ qualifier }, index) => [
    index > 0 ? ' and ' : '',
    ...ownRowTest(place, nameSql(place, qualifier)),
  ]);
}

/**
 * Puts a test in front of a condition, whose subqueries must be filtered already. The parentheses keep an OR in it from
 * escaping, and turn a condition whose end we misjudged into a syntax error.
 */
export function guardCondition(place: Place, condition: Span, test: readonly Piece[]): void {
  const { list, edits } = place;
  if (condition.end <= condition.start) refuseAt(place, condition.start);
  edits.before(list.tokens[condition.start], ...test, ' and (');
  edits.after(list.tokens[condition.end - 1], ')');
}

/** Filters the tables in a WHERE clause, which is added before the position `end` if there is none. */
export function filterInWhere(
  place: Place,
  tables: readonly CoveredTable[],
  where: Span | undefined,
  end: number,
): void {
  if (tables.length === 0) return;
  if (where) guardCondition(place, where, testOf(place, tables));
  else place.edits.after(place.list.tokens[end - 1], ' where ', ...testOf(place, tables));
}

class JoinFilter {
  readonly covered: CoveredTable[] = [];
  readonly wrapped: CoveredTable[] = [];
  /** What each source's columns are qualified with. */
  readonly #qualifiers: Span[] = [];

  constructor(private readonly place: Place) {}

  /** SQLite lets two tables share a name, and may then test the wrong one. */
  refuseSharedNames(): void {
    const { place } = this;
    const keyOf = ({ end }: Span): string =>
      place.rules.nameKey(pathOf(place, tokenSpan(end - 1)).join(''), place.list.tokens[end - 1]?.kind !== 'word');
    const namesakes = groupBy(this.#qualifiers, keyOf);
    for (const { qualifier } of this.covered) {
      const same = namesakes.get(keyOf(qualifier)) ?? [];
      if (same.length > 1 && same.some(({ start, end }) => end - start === 1))
        refuse(`two of its tables go by the name ${keyOf(qualifier)}`);
    }
  }

  /** Gives the tables that no join among these has filtered. */
  joins(tables: readonly TableReference[]): CoveredTable[] {
    let waiting: CoveredTable[] = [];
    let hasComma = false;
    for (const table of tables) {
      const own = this.#source(table);
      filterExpressions(this.place, { start: table.written.end, end: table.end });
      hasComma ||= this.place.list.isSymbol(table.start, ',');
      const on = table.mergesColumns ? undefined : table.on;
      if (table.join === 'inner') waiting.push(...own);
      else if (table.join === 'left') this.#beforeJoining(own, on);
      else if (table.join === 'right') {
        // Databases disagree on whether the join reaches back past a comma.
        this.#beforeJoining(waiting, hasComma ? undefined : on);
        waiting = own;
      } else {
        this.#beforeJoining([...waiting, ...own], undefined);
        waiting = [];
      }
    }
    return waiting;
  }

  /** Filters tables whose rows an outer join may replace with NULLs: in its condition, or else each in a subquery. */
  #beforeJoining(tables: readonly CoveredTable[], on: Span | undefined): void {
    const { place } = this;
    if (tables.length === 0) return;
    if (on) {
      guardCondition(place, on, testOf(place, tables));
      return;
    }
    for (const table of tables) {
      this.wrapped.push(table);
      const alias = nameSql(place, tokenSpan(table.qualifier.end - 1));
      place.edits.before(place.list.tokens[table.written.start], '(select * from ');
      place.edits.after(place.list.tokens[table.written.end - 1], ' where ', ...testOf(place, [table]), `) ${alias}`);
    }
  }

  #source({ source, written, qualifierAt }: TableReference): CoveredTable[] {
    const { place } = this;
    const ownName = 'name' in source && qualifierAt === source.name.end - 1 ? source.name : undefined;
    const qualifier = ownName ?? (qualifierAt === undefined ? undefined : tokenSpan(qualifierAt));
    if (qualifier) this.#qualifiers.push(qualifier);
    if (source.kind === 'query') {
      place.filterNested(place, source.body);
      return [];
    }
    if (source.kind === 'group') {
      const waiting = this.joins(source.tables);
      if (qualifierAt === undefined) return waiting;
      // The alias hides the names inside.
      this.#beforeJoining(waiting, undefined);
      return [];
    }
    const { name } = source;
    const path = pathOf(place, name).join('.');
    if (place.list.isWord(name.start, 'only', 'lateral', 'table') && written.end > name.end)
      refuseAt(place, name.start);
    if (source.kind === 'function') {
      if (!place.rules.rowSources.has(path.toLowerCase()) && isCovered(place, name))
        refuse(`it reads rows from ${path}(), which cannot be filtered`);
      filterExpressions(place, { start: name.end, end: source.body.end + 1 });
      return [];
    }
    const common = commonTableOf(place, name);
    if (common) followRenaming(place, name, common, ownName !== undefined);
    if (common || !isCovered(place, name)) return [];
    if (place.list.isSymbol(qualifier?.end ?? -1, '(')) refuse(`it renames the columns of ${path}`);
    const table = { qualifier: qualifier ?? name, written };
    this.covered.push(table);
    return [table];
  }
}

export function refuseWrapped(verb: string): never {
  refuse(`it ${verb} the optional side of an outer join that has no plain ON`);
}

export function readJoined(place: Place, span: Span): readonly TableReference[] {
  const { tables, isCertain } = readFrom(place.list, span, { hasFullJoins: true, takesOnly: place.rules.takesOnly });
  if (!isCertain || tables.length === 0) refuse('its list of tables cannot be read for certain');
  return tables;
}

/** Filters lists of joined tables, as far as their own joins must. */
export function filterJoined(place: Place, lists: readonly (readonly TableReference[])[]): JoinedTables {
  const filter = new JoinFilter(place);
  const waiting = lists.flatMap((tables) => filter.joins(tables));
  filter.refuseSharedNames();
  return { waiting, covered: filter.covered, wrapped: filter.wrapped };
}
