import { isName, type Span, type TokenList } from '@tybatis/mapper/tooling';
import { sameName, type Relation, type Scope, type SqlColumn } from './scope.js';

export interface RelationSource {
  columnsOfTable(name: string): readonly SqlColumn[] | undefined;
  columnsOfQuery(span: Span): readonly SqlColumn[] | undefined;
}

const clauseWords = 'where group having order limit set window for values value select returning duplicate'.split(' ');
const joinWords = 'join straight_join inner cross natural left right full'.split(' ');
const notAliases = [
  ...clauseWords,
  ...joinWords,
  ...'on using use force ignore partition indexed lock from'.split(' '),
];
const verbModifiers = 'low_priority high_priority delayed ignore into or replace rollback abort fail'.split(' ');

export function startsQuery(list: TokenList, at: number): boolean {
  return list.isSymbol(at, '(') ? startsQuery(list, at + 1) : list.isWord(at, 'select', 'with');
}

function readRelation(list: TokenList, at: number, scope: Scope, source: RelationSource): void {
  const isGroup = list.isSymbol(at, '(');
  if (isGroup && !startsQuery(list, at)) {
    readJoins(list, list.inside(at), scope, source);
    return;
  }
  const end = isGroup ? list.after(at) : list.nameFrom(at).end;
  const aliasAt = list.isWord(end, 'as') ? end + 1 : end;
  const hasAlias = isName(list.tokens[aliasAt]) && !list.isWord(aliasAt, ...notAliases);
  scope.relations.push({
    alias: list.valueAt(hasAlias ? aliasAt : end - 1),
    columns: isGroup ? source.columnsOfQuery(list.inside(at)) : source.columnsOfTable(list.valueAt(end - 1)),
    isOuter: false,
    implies: new Set(),
  });
}

/** A plain equality is never true of NULL, so a match on it needs a match of each relation that it names. */
function relationsNeededBy(list: TokenList, join: Span, scope: Scope): Relation[] {
  const condition = { ...join, start: list.find(join, (at) => list.isWord(at, 'on')) + 1 };
  if (list.find(condition, (at) => list.isWord(at, 'or', 'xor', ...clauseWords)) < condition.end) return [];
  const sides = list
    .split(condition, (at) => list.isWord(at, 'and', ...joinWords))
    .map((term) => list.split(term, (at) => list.isSymbol(at, '=')))
    .flatMap((operands) => (operands.length === 2 ? operands : []))
    .filter(({ start, end }) => end - start === 3 && list.nameFrom(start).end === end);
  return scope.relations.filter(({ alias }) => sides.some(({ start }) => sameName(alias, list.valueAt(start))));
}

function readJoins(list: TokenList, span: Span, scope: Scope, source: RelationSource): void {
  const first = scope.relations.length;
  for (const join of list.split(span, (at) => list.isSymbol(at, ',') || list.isWord(at, 'join', 'straight_join'))) {
    const count = scope.relations.length;
    readRelation(list, join.start, scope, source);
    const side = list.valueAt(join.start - (list.isWord(join.start - 2, 'outer') ? 3 : 2));
    const [earlier, added] = [scope.relations.slice(first, count), scope.relations.slice(count)];
    if (side === 'right' || side === 'full') for (const relation of earlier) relation.isOuter = true;
    if (side === 'left' || side === 'full') for (const relation of added) relation.isOuter = true;
    if (side !== 'left') continue;
    for (const needed of relationsNeededBy(list, join, scope)) {
      for (const implied of [needed, ...needed.implies]) added[0]?.implies.add(implied);
    }
  }
}

/** Adds to the scope what its statement reads, and then what it inserts into. */
export function readRelations(list: TokenList, block: Span, scope: Scope, source: RelationSource): void {
  const readClause = (start: number): void => {
    const end = list.find({ ...block, start }, (at) => list.isWord(at, ...clauseWords) && !list.isSymbol(at - 1, '.'));
    if (start < end) readJoins(list, { start, end }, scope, source);
  };
  const target = list.find({ ...block, start: block.start + 1 }, (at) => !list.isWord(at, ...verbModifiers));
  if (list.isWord(block.start, 'update')) readClause(target);
  readClause(list.find(block, (at) => list.isWord(at, 'from') && !list.isWord(at - 1, 'distinct')) + 1);
  if (list.isWord(block.start, 'insert', 'replace')) readRelation(list, target, scope, source);
}
