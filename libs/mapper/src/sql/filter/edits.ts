import type { SqlToken } from '../tokenize.js';

/** Stands for `= ?` or `in (?, ?)`, with all of the caller's values. */
export const isCallers = Symbol('is one of the values');
/** Stands for a `?` with the one value that a new row gets. */
export const callersValue = Symbol('the value');

export type Piece = string | typeof isCallers | typeof callersValue;

/** A bound value that goes into the filter's column. In a new row, a null there is filled in. */
export interface GivenValue {
  readonly index: number;
  readonly isNewRow: boolean;
}

/** Where a value of the filtered SQL comes from. A number is an index into the statement's own values. */
export type Slot = number | GivenValue | typeof isCallers | typeof callersValue;

export interface FilteredSql {
  /** The SQL, cut at each `isCallers`. */
  readonly parts: readonly string[];
  readonly slots: readonly Slot[];
  /** What the SQL itself writes into the filter's column. Each must be among the caller's values. */
  readonly literals: readonly string[];
  /** How many placeholders the SQL had. */
  readonly valueCount: number;
}

interface Edit {
  readonly before: Piece[];
  readonly after: Piece[];
  instead?: Piece;
  given?: Omit<GivenValue, 'index'>;
}

const standsApart = /^[\s,;)]?$/;

/** Changes to a text, each tied to a token, so that none can land in a comment or a string. */
export class Edits {
  readonly literals: string[] = [];
  /** How many changes have been made. */
  count = 0;
  readonly #edits = new Map<SqlToken | undefined, Edit>();

  #of(token: SqlToken | undefined): Edit {
    this.count += 1;
    let edit = this.#edits.get(token);
    if (!edit) this.#edits.set(token, (edit = { before: [], after: [] }));
    return edit;
  }

  /** Later additions go outside earlier ones, here and in `after`. */
  before(token: SqlToken | undefined, ...pieces: Piece[]): void {
    this.#of(token).before.unshift(...pieces);
  }

  after(token: SqlToken | undefined, ...pieces: Piece[]): void {
    this.#of(token).after.push(...pieces);
  }

  replace(token: SqlToken | undefined, piece: Piece): void {
    this.#of(token).instead = piece;
  }

  checkPlaceholder(token: SqlToken, isNewRow: boolean): void {
    this.#of(token).given = { isNewRow };
  }

  checkLiteral(text: string): void {
    this.count += 1;
    this.literals.push(text);
  }

  apply(sql: string, tokens: readonly SqlToken[]): FilteredSql {
    const parts: string[] = [];
    const slots: Slot[] = [];
    let [part, copied, valueCount] = ['', 0, 0];
    const write = (piece: Piece): void => {
      if (typeof piece !== 'string') slots.push(piece);
      if (piece === isCallers) parts.push(part);
      part = piece === isCallers ? '' : part + (piece === callersValue ? '?' : piece);
    };
    for (const token of tokens) {
      const edit = this.#edits.get(token);
      if (edit) {
        write(sql.slice(copied, token.start));
        if (edit.before.length > 0 && !/^[\s(]?$/.test(sql.charAt(token.start - 1))) write(' ');
        edit.before.forEach(write);
        write(edit.instead ?? sql.slice(token.start, token.end));
        copied = token.end;
      }
      if (token.kind === 'placeholder') {
        slots.push(edit?.given ? { ...edit.given, index: valueCount } : valueCount);
        valueCount += 1;
      }
      edit?.after.forEach(write);
      if (edit?.after.length && !standsApart.test(sql.charAt(copied))) write(' ');
    }
    return { parts: [...parts, part + sql.slice(copied)], slots, literals: this.literals, valueCount };
  }
}
