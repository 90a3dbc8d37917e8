import type { Block, Span, TableReference, TokenList } from '@tybatis/mapper/tooling';
import { sameName, type Relation, type Scope, type SqlColumn } from './scope.js';

export interface RelationSource {
  columnsOfTable(name: string, database: string | undefined): readonly SqlColumn[] | undefined;
  columnsOfQuery(span: Span): readonly SqlColumn[] | undefined;
}

/** A plain equality is never true of NULL, so a match on it needs a match of each relation that it names. */
function relationsNeededBy(list: TokenList, condition: Span, scope: Scope): Relation[] {
  if (list.find(condition, (at) => list.isWord(at, 'or', 'xor')) < condition.end) return [];
  const sides = list
    .split(condition, (at) => list.isWord(at, 'and'))
    .map((term) => list.split(term, (at) => list.isSymbol(at, '=')))
    .flatMap((operands) => (operands.length === 2 ? operands : []))
    .filter(({ start, end }) => end - start === 3 && list.nameFrom(start).end === end);
  return scope.relations.filter(({ alias }) => sides.some(({ start }) => sameName(alias, list.valueAt(start))));
}

export function addRelation(scope: Scope, alias: string, columns: Relation['columns']): void {
  scope.relations.push({ alias, columns, isOuter: false, implies: new Set() });
}

function columnsOfTable(list: TokenList, { start, end }: Span, from: RelationSource): Relation['columns'] {
  return from.columnsOfTable(list.nameAt(end - 1), end - start > 1 ? list.nameAt(end - 3) : undefined);
}

function addJoins(list: TokenList, tables: readonly TableReference[], scope: Scope, from: RelationSource): void {
  const first = scope.relations.length;
  for (const { source, qualifierAt = -1, join, on } of tables) {
    const count = scope.relations.length;
    const alias = list.nameAt(qualifierAt);
    if (source.kind === 'group') addJoins(list, source.tables, scope, from);
    else if (source.kind === 'query') addRelation(scope, alias, from.columnsOfQuery(source.body));
    else if (source.kind === 'table') addRelation(scope, alias, columnsOfTable(list, source.name, from));
    else addRelation(scope, alias, undefined);
    const [earlier, added] = [scope.relations.slice(first, count), scope.relations.slice(count)];
    if (join === 'right' || join === 'full') for (const relation of earlier) relation.isOuter = true;
    if (join === 'left' || join === 'full') for (const relation of added) relation.isOuter = true;
    if (join !== 'left' || !on) continue;
    for (const needed of relationsNeededBy(list, on, scope)) {
      for (const implied of [needed, ...needed.implies]) added[0]?.implies.add(implied);
    }
  }
}

/** Adds to the scope the tables that its block reads or updates. */
export function readRelations(block: Block, scope: Scope, source: RelationSource): void {
  for (const { tables } of block.tableLists) addJoins(block.list, tables, scope, source);
}
