import { placeholderRoles, type PlaceholderRole } from './placeholder-roles.js';
import type { SqlStatement } from './read-statement.js';
import type { Span, TokenList } from './token-list.js';
import { listedColumns } from './unnamed-columns.js';
import { readWith } from './with-clause.js';

/** Where NULL would not parse, or would change a type. */
const standIns: Partial<Record<PlaceholderRole, string>> = { rowCount: '0', operand: '0', joined: "''" };
const setOperators = ['union', 'except', 'intersect'];
const fromEnds = ['where', 'group', 'having', 'window', 'order', 'limit', 'into', 'lock', 'returning', 'set'];

function isUpsertClause(list: TokenList, at: number): boolean {
  return list.isWord(at, 'on') && list.isWord(at + 1, 'duplicate');
}

function tablesFrom(list: TokenList, start: number, end: number): Span {
  const endsTables = (at: number): boolean =>
    list.isKeyword(at, ...fromEnds) ||
    isUpsertClause(list, at) ||
    (list.isWord(at, 'for') && list.isWord(at + 1, 'update', 'share'));
  return { start, end: list.find({ start, end }, endsTables) };
}

/** The tables whose columns can be named at the position, among those of one query or of the statement itself. */
function tablesAt({ list, verb, verbAt }: SqlStatement, block: Span, position: number): Span | undefined {
  const isStatement = block.start === 0;
  const afterVerb = list.skipWords(verbAt + 1, 'low_priority', 'high_priority', 'delayed', 'ignore', 'into');
  if (isStatement && verb === 'update') return tablesFrom(list, afterVerb, block.end);
  if (isStatement && (verb === 'insert' || verb === 'replace')) {
    const isInSource = list.find(block, (at) => list.isKeyword(at, 'select')) < position;
    if (!isInSource || list.find(block, (at) => isUpsertClause(list, at)) < position) return list.nameFrom(afterVerb);
  }
  const branch = list.split(block, (at) => list.isKeyword(at, ...setOperators)).find(({ end }) => position < end);
  if (!branch) return undefined;
  const using = list.find(branch, (at) => list.isKeyword(at, 'using') && !list.isSymbol(at + 1, '('));
  const from = using < branch.end ? using : list.find(branch, (at) => list.isKeyword(at, 'from'));
  return from < branch.end ? tablesFrom(list, from + 1, branch.end) : undefined;
}

/** In HAVING, a bare name means the selected column of that alias before any column of a table. */
function withoutAlias(list: TokenList, expression: Span): Span {
  if (expression.end - expression.start > 1) return expression;
  let [at, clause] = [expression.start, ''];
  for (; at >= 0 && !list.isKeyword(at, 'select'); at = list.startOf(at - 1)) {
    if (clause === '' && list.isKeyword(at, 'having', 'order', 'where', 'on')) clause = list.valueAt(at);
  }
  if (at < 0 || clause !== 'having') return expression;
  const name = list.nameAt(expression.start).toLowerCase();
  const column = listedColumns(list, at).find(({ end }) => list.nameAt(end - 1).toLowerCase() === name);
  if (!column || column.end - column.start === 1 || list.isSymbol(column.end - 2, '.')) return column ?? expression;
  return { start: column.start, end: column.end - (list.isWord(column.end - 2, 'as') ? 2 : 1) };
}

/** As much of the block's WITH clause as can be seen from the position. */
function commonTablesAt(list: TokenList, block: Span, position: number): Span | undefined {
  const clause = readWith(list, block);
  const seen = clause?.tables.filter(({ body }) => (clause.isRecursive ? body.start : body.end) <= position).at(-1);
  return seen && { start: block.start, end: seen.body.end + 1 };
}

/** Writes, for expressions of one statement, queries that read no row and have one column of the expression's type. */
export class TypeQueries {
  readonly #sql: string;
  readonly #statement: SqlStatement;
  /** What stands for each placeholder, by where it starts in the text. */
  readonly #standIns: ReadonlyMap<number, string>;

  constructor(sql: string, statement: SqlStatement) {
    this.#sql = sql;
    this.#statement = statement;
    const roles = placeholderRoles(statement.tokens);
    const marks = statement.tokens.filter(({ kind }) => kind === 'placeholder');
    this.#standIns = new Map(marks.map(({ start }, at) => [start, standIns[roles[at] ?? 'other'] ?? 'null']));
  }

  /** It nests as the statement's own queries do, so that every name in it means what it means there. */
  of(expression: Span): string {
    const { list } = this.#statement;
    let query = this.#text(withoutAlias(list, expression));
    for (let position = expression.start, seesTables = true; ;) {
      let opener = list.openerOf(position);
      while (opener >= 0 && !list.isWord(opener + 1, 'select', 'with')) opener = list.openerOf(opener);
      const block = opener < 0 ? list.whole : list.inside(opener);
      const tables = seesTables ? tablesAt(this.#statement, block, position) : undefined;
      const commonTables = commonTablesAt(list, block, position);
      const head = commonTables ? `${this.#text(commonTables)} ` : '';
      query = `${head}select (${query}) as t${tables ? ` from ${this.#text(tables)}` : ''} limit 0`;
      if (opener < 0) return query;
      // A derived table cannot name the tables around it, whose text would only make the query differ from call to call.
      seesTables = !list.isKeyword(opener - 1, 'from', 'join', 'as');
      position = opener;
    }
  }

  /** An IN list of placeholders is cut to one, so that the text is the same for all its lengths. */
  #text(span: Span): string {
    const { list } = this.#statement;
    const isMark = (at: number): boolean => list.tokens[at]?.kind === 'placeholder';
    let [text, copied] = ['', Infinity];
    for (let at = span.start; at < span.end; at += 1) {
      if (isMark(at) && list.isSymbol(at - 1, '(') && list.isWord(at - 2, 'in')) {
        while (list.isSymbol(at + 1, ',') && isMark(at + 2)) at += 2;
        copied = Infinity;
      }
      const { start = 0, end = 0 } = list.tokens[at] ?? {};
      const standIn = this.#standIns.get(start);
      text += (start > copied ? ' ' : '') + (standIn === undefined ? this.#sql.slice(start, end) : ` ${standIn} `);
      copied = end;
    }
    return text;
  }
}
