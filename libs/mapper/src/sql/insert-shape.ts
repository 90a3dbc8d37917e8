import { isSymbol, isWord, type SqlToken } from './tokenize.js';

/** A placeholder's index, or what is written in its place. `null` stands for DEFAULT too. */
type InsertCell = number | 'null' | 'zero' | 'other';

/** What decides whether the keys of an INSERT or REPLACE can be known. */
export interface InsertShape {
  /** As written, with any schema and quotes. */
  readonly tableSql: string;
  /** The schema, if one is written, and the table. */
  readonly tablePath: readonly string[];
  /** In lower case. Undefined when the statement fills all columns. */
  readonly columns: readonly string[] | undefined;
  /** The rows of VALUES. Empty for SET, DEFAULT VALUES and a SELECT, of which only a lone row's key can be known. */
  readonly rows: readonly (readonly InsertCell[])[];
  readonly isSelect: boolean;
  /** It updates the rows that it collides with. */
  readonly isUpsert: boolean;
}

const modifiers = [
  'low_priority',
  'high_priority',
  'delayed',
  'ignore',
  'into',
  'or',
  'replace',
  'rollback',
  'abort',
  'fail',
];

class InsertReader {
  readonly #tokens: readonly SqlToken[];
  #at = 0;
  #placeholders = 0;

  constructor(tokens: readonly SqlToken[]) {
    this.#tokens = tokens;
  }

  peek(ahead = 0): SqlToken | undefined {
    return this.#tokens[this.#at + ahead];
  }

  next(): SqlToken | undefined {
    const token = this.#tokens[this.#at++];
    if (token?.kind === 'placeholder') this.#placeholders += 1;
    return token;
  }

  skip(...texts: string[]): boolean {
    const token = this.peek();
    const isFound = (token?.kind === 'word' || token?.kind === 'symbol') && texts.includes(token.value);
    if (isFound) this.next();
    return isFound;
  }

  /** Reads a list in parentheses, giving `read` the last token of each item and whether it is the only one. */
  list<Item>(read: (last: SqlToken, isLone: boolean) => Item): Item[] {
    const items: Item[] = [];
    let [last, length]: [SqlToken | undefined, number] = [undefined, 0];
    this.next();
    for (let token = this.next(); token; token = this.next()) {
      if (token.depth > 1 || (token.depth === 1 && !isSymbol(token, ','))) {
        [last, length] = [token, length + 1];
        continue;
      }
      if (last) items.push(read(last, length === 1));
      if (token.depth === 0) break;
      [last, length] = [undefined, 0];
    }
    return items;
  }

  row(): InsertCell[] {
    return this.list((token, isLone) => {
      if (!isLone) return 'other';
      if (token.kind === 'placeholder') return this.#placeholders - 1;
      if (isWord(token, 'null', 'default')) return 'null';
      return token.kind === 'number' && token.value === '0' ? 'zero' : 'other';
    });
  }
}

/** Under ANSI_QUOTES, MySQL reads as a name what the tokenizer takes for a string. */
function nameOf(token: SqlToken): string {
  return token.kind === 'string' ? token.value.slice(1, -1) : token.value;
}

function updatesOnConflict(tokens: readonly SqlToken[]): boolean {
  return tokens.some((token, at) => token.value === 'update' && isWord(tokens[at - 1], 'key', 'do'));
}

export function readInsertShape(text: string, tokens: readonly SqlToken[]): InsertShape | undefined {
  const reader = new InsertReader(tokens);
  while (reader.peek() && !(reader.peek()?.depth === 0 && reader.skip('insert', 'replace'))) reader.next();
  while (!reader.skip('into') && reader.skip(...modifiers));
  const first = reader.next();
  const last = reader.skip('.') ? reader.next() : first;
  if (!first || !last) return undefined;
  if (reader.skip('as')) reader.next();
  if (reader.skip('partition')) reader.list(nameOf);

  const hasColumns = isSymbol(reader.peek(), '(') && !isWord(reader.peek(1), 'select', 'with');
  const columns = hasColumns ? reader.list((token) => nameOf(token).toLowerCase()) : undefined;
  const rows: InsertCell[][] = [];
  const isSelect = !isWord(reader.peek(), 'values', 'value', 'set', 'default');
  if (reader.skip('values', 'value')) {
    do {
      reader.skip('row');
      rows.push(reader.row());
    } while (reader.skip(','));
  }
  return {
    tableSql: text.slice(first.start, last.end),
    tablePath: [...new Set([first, last])].map(nameOf),
    columns,
    rows,
    isSelect,
    isUpsert: updatesOnConflict(tokens),
  };
}

/** What every row gives the key column: nothing (`null`), 0, or anything else, which includes a mixture. */
export function keyColumnInput(
  { columns, rows }: InsertShape,
  key: { readonly name: string; readonly position: number },
  values: readonly unknown[],
): 'null' | 'zero' | 'other' {
  const position = columns?.length ? columns.indexOf(key.name.toLowerCase()) : key.position;
  if (position < 0) return 'null';
  const inputs = new Set(
    rows.map(({ [position]: cell = 'null' }) => {
      if (typeof cell !== 'number') return cell;
      return values[cell] === null ? 'null' : values[cell] === 0 || values[cell] === 0n ? 'zero' : 'other';
    }),
  );
  const [input = 'other'] = inputs;
  return inputs.size === 1 ? input : 'other';
}
