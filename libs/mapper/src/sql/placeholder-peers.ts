import type { Dialect } from './dialect.js';
import { Operands } from './operands.js';
import { readSql, type SqlStatement } from './read-statement.js';
import type { Span, TokenList } from './token-list.js';
import { isName } from './tokenize.js';
import { TypeQueries } from './type-query.js';
import { listedColumns } from './unnamed-columns.js';

/**
 * What a placeholder meets, which says whether digits bound for it are a number. `text` will also do for a value that is
 * only stored. An `expression` is compared with it, and has the type of the one column of `query`.
 */
export type Peer =
  { readonly kind: 'text' | 'number' | 'unknown' } | { readonly kind: 'expression'; readonly query: string };

/** A peer, or the expression that is one. */
type Meeting = 'text' | 'number' | 'unknown' | Span;

const arithmetic = ['+', '-', '*', '/', '%'];
const numericFunctions = ['abs', 'ceil', 'ceiling', 'floor', 'mod', 'round', 'sum', 'truncate'];
const comparingFunctions = ['field', 'greatest', 'least', 'nullif'];
/** Their result is one of their arguments. */
const choosingFunctions = ['coalesce', 'if', 'ifnull', 'nvl'];
const wordsBeforeOperand = 'and or xor not on where having when then else case between select values value row'.split(
  ' ',
);

class Meetings {
  readonly #statement: SqlStatement;
  readonly #list: TokenList;
  readonly #operands: Operands;
  readonly #shared = new Map<string, Meeting>();

  constructor(statement: SqlStatement) {
    this.#statement = statement;
    this.#list = statement.list;
    this.#operands = new Operands(statement.list);
  }

  of(span: Span): Meeting {
    const [list, operands] = [this.#list, this.#operands];
    const [before, after] = [span.start - 1, span.end];
    const isArithmetic = (at: number): boolean => list.isSymbol(at, ...arithmetic) || list.isWord(at, 'div', 'mod');
    if (isArithmetic(before) || isArithmetic(after)) return list.isWord(after + 1, 'interval') ? 'text' : 'number';
    if (operands.isComparison(after)) return operands.from(after + 1);
    const next = list.skipWords(after, 'not');
    if (list.isWord(next, 'between')) return operands.from(next + 1);
    if (list.isWord(next, 'in') && list.isSymbol(next + 1, '(')) {
      return list.isQuery(list.inside(next + 1)) ? list.inside(next + 1) : this.#firstNamed(next + 1);
    }
    if (operands.isComparison(before)) {
      const left = operands.before(before);
      return this.#isAssigned(left) ? 'text' : left;
    }
    const between = list.isWord(before, 'and') ? operands.before(before).start - 1 : before;
    if (list.isWord(between, 'between')) return operands.before(between);
    const opener = operands.openerOf(span.start);
    if (list.isWord(opener, 'case')) return this.#inCase(span, opener);
    if (opener < 0) return 'text';
    if (list.isWord(opener + 1, 'select', 'with')) return this.#inSubquery(span, opener);
    return list.isSymbol(before, '(', ',') && list.isSymbol(after, ')', ',') ? this.#inList(span, opener) : 'text';
  }

  /** The members of a long list all meet the same, which is looked for once. */
  #once(key: string, find: () => Meeting): Meeting {
    let meeting = this.#shared.get(key);
    if (meeting === undefined) {
      // A search that leads back to itself finds nothing.
      this.#shared.set(key, 'unknown');
      this.#shared.set(key, (meeting = find()));
    }
    return meeting;
  }

  #isAssigned({ start }: Span): boolean {
    return (
      this.#operands.openerOf(start) < 0 &&
      (this.#list.isWord(start - 1, 'set', 'update') ||
        (this.#list.isSymbol(start - 1, ',') && this.#statement.kind !== 'read'))
    );
  }

  #firstNamed(opener: number): Meeting {
    const list = this.#list;
    return this.#once(
      `${opener} items`,
      () => list.items(opener).find((item) => list.slice(item).some(isName)) ?? 'text',
    );
  }

  #inCase({ start, end }: Span, opener: number): Meeting {
    const [list, operands] = [this.#list, this.#operands];
    if (start === opener + 1) return list.isWord(end, 'when') ? operands.from(end + 1) : 'text';
    if (list.isWord(start - 1, 'when') && list.isWord(end, 'then')) return operands.from(opener + 1);
    const isResult = list.isWord(start - 1, 'then', 'else') && list.isWord(end, 'when', 'else', 'end');
    return isResult ? this.#once(`${opener}`, () => this.of(operands.groupAt(opener))) : 'text';
  }

  #inList(item: Span, opener: number): Meeting {
    const [list, operands] = [this.#list, this.#operands];
    const group = operands.groupAt(opener);
    const isAfter = (words: string[]): boolean => list.isWord(opener - 1, ...words);
    if (isAfter(['in'])) return this.#once(`${opener}`, () => operands.before(opener - 1));
    if (isAfter(comparingFunctions)) return this.#firstNamed(opener);
    if (isAfter(choosingFunctions)) return this.#once(`${opener}`, () => this.of({ ...group, start: opener - 1 }));
    if (isAfter(numericFunctions)) return 'number';
    if (isName(list.tokens[opener - 1]) && !isAfter(wordsBeforeOperand)) return 'text';
    const met = this.#once(`${opener}`, () => this.of(isAfter(['row']) ? { ...group, start: opener - 1 } : group));
    if (typeof met === 'string' || item.end - item.start === group.end - group.start - 2) return met;
    // Rows are compared member by member.
    const row = list.skipWords(met.start, 'row');
    if (!list.isSymbol(row, '(') || list.isQuery(list.inside(row))) return 'unknown';
    return list.items(row)[list.items(opener).findIndex(({ start }) => start === item.start)] ?? 'unknown';
  }

  /** In `join (select ? as id union all select ?) given on t.id = given.id`, the values meet what their column does. */
  #inSubquery({ start, end }: Span, opener: number): Meeting {
    const list = this.#list;
    if (!list.isSymbol(start - 1, ',') && !list.isWord(start - 1, 'select', 'distinct')) return 'text';
    let select = start - 1;
    while (select > opener && !list.isKeyword(select, 'select')) select = list.startOf(select) - 1;
    const position = listedColumns(list, select).findIndex((column) => column.start === start && column.end <= end + 2);
    if (position < 0) return 'text';
    return this.#once(`${opener} column ${position}`, () => {
      const group = this.#operands.groupAt(opener);
      if (list.isWord(opener - 1, 'in')) return this.#operands.before(opener - 1);
      if (!list.isKeyword(opener - 1, 'from', 'join', 'as') && !list.isSymbol(opener - 1, ',')) return this.of(group);
      const table = list.valueAt(list.skipWords(group.end, 'as'));
      const column = list.valueAt((listedColumns(list, opener + 1)[position]?.end ?? 0) - 1);
      const met = list.tokens
        .flatMap(({ value }, at) =>
          value === table && list.isSymbol(at + 1, '.') && list.valueAt(at + 2) === column
            ? [this.of({ start: at, end: at + 3 })]
            : [],
        )
        .filter((meeting) => meeting !== 'text');
      return (met.length === 1 ? met[0] : undefined) ?? 'unknown';
    });
  }
}

/** One for each placeholder of a single statement. Those that meet the same expression get the same object. */
export function placeholderPeers(sql: string, dialect: Dialect): Peer[] {
  const [statement] = readSql(sql, dialect).statements;
  if (!statement) return [];
  const [meetings, queries] = [new Meetings(statement), new TypeQueries(sql, statement)];
  const byExpression = new Map<string, Peer>();
  const peerOf = (met: Meeting): Peer => {
    if (typeof met === 'string') return { kind: met };
    const tokens = statement.list.slice(met);
    if (!tokens.some(isName)) return { kind: 'text' };
    const key = `${met.start} ${met.end}`;
    let peer = byExpression.get(key);
    if (!peer) byExpression.set(key, (peer = { kind: 'expression', query: queries.of(met) }));
    return peer;
  };
  return statement.tokens.flatMap(({ kind }, at) =>
    kind === 'placeholder' ? [peerOf(meetings.of({ start: at, end: at + 1 }))] : [],
  );
}
