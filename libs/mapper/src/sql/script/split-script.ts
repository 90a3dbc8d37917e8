import { TybatisError } from '../../base/tybatis-error.js';
import type { Dialect, Quote } from '../dialect.js';
import type { FileStatement } from '../migration-rules.js';
import { readSql, SqlStatement } from '../read-statement.js';
import { blocksOpenedBy, canHoldBlocks } from '../split-statements.js';
import { commentEnd, tokenize } from '../tokenize.js';
import { joinPrograms, type Piece } from './join-programs.js';
import { nextUpSection, opensDownSection } from './sections.js';

export interface ScriptStatement extends FileStatement {
  readonly line: number;
}

export interface ScriptSource {
  readonly text: string;
  readonly path: string;
  /** `latin1`: the text is not UTF-8, and each of its characters stands for a byte. */
  readonly encoding: 'utf8' | 'latin1';
}

const delimiterPattern = /(?:delimiter|\\d|--[ \t]*(?:\/\/)?@delimiter)[ \t]+(?:(['"`])(\S+?)\1|(\S+))/iy;
const writePattern = /(?:insert|replace|update|delete)\b/iy;
/** MariaDB's dumps open with this word to the client, which no server runs. */
const sandboxPattern = /\/\*M?!999999/y;
const wordPart = /[\w$\u0080-\uffff]/;
const invisiblePattern = /[\s\u200b]/;

/** Walks a script once, as a database's own client does, and cuts it where that client would. */
class ScriptReader {
  readonly #source: ScriptSource;
  readonly #text: string;
  readonly #dialect: Dialect;
  readonly #withPlainBackslashes: Dialect;
  readonly #followBackslashes: ((statement: SqlStatement) => boolean) | undefined;
  readonly #statements: ScriptStatement[] = [];
  /** Those since the last delimiter of the file's own, or since the semicolon became the delimiter. */
  #pieces: Piece[] = [];
  #backslashesArePlain: boolean;
  #delimiter = ';';
  #at = 0;
  #start = 0;
  #first: number | undefined;
  /** Inside a program: its first part, how many blocks are open, and up to where they are counted. */
  #program: { reading: SqlStatement; blocks: number; counted: number } | undefined;
  #doubtfulHeading: number | undefined;
  #firstUpSection: number | undefined;
  #line = { number: 1, at: 0 };

  constructor(source: ScriptSource, dialect: Dialect, backslashesArePlain: boolean) {
    const quotes = Object.entries(dialect.quotes).map(
      ([opener, quote]) => [opener, { ...quote, hasBackslashEscapes: false }] as const,
    );
    this.#source = source;
    this.#text = source.text;
    this.#dialect = dialect;
    this.#withPlainBackslashes = { ...dialect, quotes: Object.fromEntries(quotes) };
    this.#backslashesArePlain = backslashesArePlain;
    this.#followBackslashes = dialect.migrations.client.backslashes?.follow(backslashesArePlain);
  }

  read(): ScriptStatement[] {
    while (this.#at < this.#text.length) this.#step();
    this.#cutAll(this.#text.length);
    return this.#statements;
  }

  #step(): void {
    const char = this.#text.charAt(this.#at);
    if (char <= ' ') {
      this.#at += 1;
      return;
    }
    if (this.#first === undefined && (this.#takeDelimiterLine() || this.#takeIdleCommand())) return;
    if (this.#takeEnding(char) || ('-#/'.includes(char) && this.#takeComment())) return;
    if (this.#first === undefined && this.#startStatement()) return;
    const quote = this.#dialect.quotes[char];
    // Text pasted from a page or a document brings these, and the database would take them as part of a name.
    if (char > '~' && this.#source.encoding === 'utf8' && invisiblePattern.test(char)) {
      const name = `U+${char.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
      this.#refuse(`a statement holds the invisible character ${name} outside quotes; use a plain space`, this.#at);
    }
    this.#at = quote ? this.#quoteEnd(quote) : (this.#taggedStringEnd() ?? this.#at + 1);
  }

  #taggedStringEnd(): number | undefined {
    const { taggedString } = this.#dialect;
    if (!taggedString || wordPart.test(this.#text.charAt(this.#at - 1))) return undefined;
    return taggedString(this.#text, this.#at)?.end;
  }

  #takeIdleCommand(): boolean {
    const match = this.#match(this.#dialect.migrations.client.idleCommand);
    if (match) this.#start = this.#at += match[0].length;
    return match !== null;
  }

  /** Gives the statement that has just ended the lines of data that follow it, if it takes any. */
  #takeInput(): void {
    const piece = this.#pieces.at(-1);
    if (!piece || !this.#dialect.migrations.client.takesInput?.(piece.reading)) return;
    const start = this.#endOf('\n', this.#at);
    const endLine = /\n\\\.\r?(?:\n|$)/g;
    endLine.lastIndex = start - 1;
    const end = endLine.exec(this.#text);
    if (!end) this.#refuse('the data of this statement must end with a line that holds only \\.', piece.first);
    this.#cutAll(endLine.lastIndex);
    const statement = this.#statements.pop();
    if (statement) this.#statements.push({ ...statement, input: this.#text.slice(start, end.index + 1) });
  }

  #match(pattern: RegExp | undefined): RegExpExecArray | null {
    if (!pattern) return null;
    pattern.lastIndex = this.#at;
    return pattern.exec(this.#text);
  }

  #endOf(closer: string, from: number): number {
    const at = this.#text.indexOf(closer, from);
    return at < 0 ? this.#text.length : at + closer.length;
  }

  /** A doubled quote needs no care: it closes one run and opens the next. */
  #quoteEnd({ closer, hasBackslashEscapes }: Quote): number {
    if (!hasBackslashEscapes || this.#backslashesArePlain) return this.#endOf(closer, this.#at + 1);
    const text = this.#text;
    let at = this.#at + 1;
    while (at < text.length && text[at] !== closer) at += text[at] === '\\' ? 2 : 1;
    return at + 1;
  }

  #takeDelimiterLine(): boolean {
    const match = this.#match(delimiterPattern);
    if (!match) return false;
    this.#cutAll(this.#at + match[0].length);
    this.#delimiter = match[2] ?? match[3] ?? ';';
    this.#at += this.#match(/[ \t]*(?:--|#).*/y)?.[0].length ?? 0;
    this.#start = this.#at;
    return true;
  }

  #takeEnding(char: string): boolean {
    const [text, at, delimiter] = [this.#text, this.#at, this.#delimiter];
    if (delimiter !== ';' && text.startsWith(delimiter, at)) {
      this.#cutAll(at + delimiter.length);
    } else if (char === '\\' && this.#dialect.migrations.client.terminators.includes(text.slice(at, at + 2))) {
      this.#cutAll(at + 2);
    } else if (char !== ';') {
      return false;
    } else if (this.#isInsideProgram()) {
      this.#at += 1;
    } else {
      this.#cut(at + 1);
      this.#takeInput();
    }
    return true;
  }

  #takeComment(): boolean {
    const [text, at] = [this.#text, this.#at];
    if (text.startsWith('/*', at)) {
      if (this.#match(this.#dialect.executableComment) && !this.#match(sandboxPattern)) return false;
      this.#at = commentEnd(text, at, this.#dialect) || text.length;
      return true;
    }
    if (this.#takeDownSection()) return true;
    const isComment = this.#match(this.#dialect.lineComment) !== null;
    // Between statements the client drops a line that starts with dashes, such as a rule, which the server would refuse.
    if (!isComment && !(this.#first === undefined && text.startsWith('--', at))) return false;
    this.#at = this.#endOf('\n', at);
    if (!isComment) this.#start = this.#at;
    return true;
  }

  #takeDownSection(): boolean {
    const certainty = opensDownSection(this.#text, this.#at);
    if (certainty === undefined) return false;
    if (certainty === 'perhaps') {
      if (this.#first !== undefined || (this.#delimiter !== ';' && this.#pieces.length > 0)) return false;
      if ((this.#firstUpSection ??= nextUpSection(this.#text, 0)) > this.#at) {
        this.#doubtfulHeading ??= this.#at;
        return false;
      }
    }
    this.#cutAll(nextUpSection(this.#text, this.#endOf('\n', this.#at)));
    return true;
  }

  /** True if the statement is also at its end. */
  #startStatement(): boolean {
    const { command, lineStatement } = this.#dialect.migrations.client;
    if (this.#doubtfulHeading !== undefined) {
      const reason = 'this comment seems to open a down section. Write "-- migrate:down" if it does, or else reword it';
      this.#refuse(reason, this.#doubtfulHeading);
    }
    if (this.#match(command)) this.#refuse("this line is a command of the database's client, not SQL", this.#at);
    this.#first = this.#at;
    const line = this.#match(lineStatement);
    if (line) this.#cutAll((this.#at += line[0].length));
    return line !== null;
  }

  #read(start: number): SqlStatement {
    const sql = this.#text.slice(start, this.#at);
    const { tokens } = tokenize(sql, this.#backslashesArePlain ? this.#withPlainBackslashes : this.#dialect);
    return new SqlStatement(sql, { tokens, start: 0, end: sql.length });
  }

  #readStatement(first: number): SqlStatement {
    writePattern.lastIndex = first;
    const verb = writePattern.exec(this.#text)?.[0];
    return (verb === undefined ? undefined : readSql(verb, this.#dialect).statements[0]) ?? this.#read(first);
  }

  /** Asked at each semicolon. */
  #isInsideProgram(): boolean {
    if (this.#first === undefined) return false;
    const part = this.#program ? this.#read(this.#program.counted) : this.#readStatement(this.#first);
    this.#program ??= { reading: part, blocks: 0, counted: 0 };
    if (!canHoldBlocks(this.#program.reading.tokens, 0)) return false;
    this.#program.counted = this.#at;
    return (this.#program.blocks += blocksOpenedBy(part.tokens)) > 0;
  }

  /** Ends a piece here, and goes on at `next`. */
  #cut(next: number): void {
    const first = this.#first;
    if (first !== undefined) {
      const reading = this.#program?.reading ?? this.#readStatement(first);
      if (reading.tokens.length > 0) this.#pieces.push({ start: this.#start, first, end: this.#at, reading });
      this.#backslashesArePlain = this.#followBackslashes?.(reading) ?? false;
    }
    this.#first = this.#program = undefined;
    this.#start = this.#at = next;
  }

  /** As `cut`, where no program can go on. */
  #cutAll(next: number): void {
    const [delimiterAt, isDelimited] = [this.#at, this.#delimiter !== ';'];
    this.#cut(next);
    const pieces = joinPrograms(this.#pieces, isDelimited);
    this.#pieces = [];
    for (const { start, first, end, reading } of pieces) {
      const sql = this.#text.slice(start, isDelimited && pieces.length === 1 ? delimiterAt : end);
      this.#statements.push({ sql, line: this.#lineAt(first), reading });
    }
  }

  #lineAt(position: number): number {
    const line = this.#line;
    for (; line.at < position; line.at += 1) if (this.#text[line.at] === '\n') line.number += 1;
    return line.number;
  }

  #refuse(reason: string, at: number): never {
    throw new TybatisError('MIGRATION_INVALID', reason, {
      location: { file: this.#source.path, line: this.#lineAt(at) },
    });
  }
}

/**
 * Splits a script as the database's own client does, DELIMITER lines included, and leaves out its down sections.
 * Stored programs may also go without a DELIMITER.
 */
export function splitScript(source: ScriptSource, dialect: Dialect, backslashesArePlain = false): ScriptStatement[] {
  return new ScriptReader(source, dialect, backslashesArePlain).read();
}
