import { textCache } from '../base/text-cache.js';
import type { DatabaseSchema } from '../driver/schema.js';
import type { Dialect } from '../sql/dialect.js';
import { readSql } from '../sql/read-statement.js';
import { bodyMayWrite, mayCallStoredFunction, usesConnectionState } from '../sql/side-effects.js';
import { namesIn } from '../sql/table-names.js';
import { addEdges, closure, type Edges } from './closure.js';

/** What a select does besides reading tables, itself or through views and stored functions. */
export interface Effects {
  /** Its own text may call a stored function, perhaps one that is newer than the schema. */
  readonly callsFunction: boolean;
  readonly mayWrite: boolean;
  readonly usesConnection: boolean;
}

// These two stand among the names of views and functions. No such name ends with a space.
const writes = 'writes ';
const usesConnection = 'uses connection ';

/** Finds the selects whose result no cache may repeat. */
export class SelectEffects {
  readonly #dialect: Dialect;
  readonly #isBlind: boolean;
  readonly #tables: ReadonlySet<string>;
  readonly #uses: Edges = new Map();
  readonly #known = textCache<Effects>();

  /** `declared` has the names whose tables the application has listed, which for a function means that it only reads. */
  constructor(schema: DatabaseSchema | undefined, dialect: Dialect, declared: ReadonlySet<string>) {
    const { tables = [], functions = [], sessionBound = [] } = schema ?? {};
    this.#dialect = dialect;
    this.#isBlind = schema === undefined;
    this.#tables = new Set(tables.map(({ name }) => name.toLowerCase()));
    for (const name of declared) this.#uses.set(`${name}()`, []);
    for (const { name } of functions) this.#uses.set(`${name.toLowerCase()}()`, []);
    for (const { name, body } of functions) {
      const mayWrite = bodyMayWrite(readSql(body, dialect)) && !declared.has(name.toLowerCase());
      addEdges(this.#uses, `${name.toLowerCase()}()`, mayWrite ? [writes] : this.#usedBy(body));
    }
    for (const name of sessionBound) addEdges(this.#uses, name.toLowerCase(), [usesConnection]);
    for (const { name, viewSql } of tables) {
      if (viewSql) addEdges(this.#uses, name.toLowerCase(), this.#usedBy(viewSql));
    }
  }

  of(sql: string): Effects {
    let effects = this.#known.get(sql);
    if (effects === undefined) {
      const reached = closure(this.#usedBy(sql), this.#uses);
      const callsFunction = mayCallStoredFunction(sql, this.#dialect);
      const mayWrite = this.#isBlind ? callsFunction : reached.has(writes);
      this.#known.set(sql, (effects = { callsFunction, mayWrite, usesConnection: reached.has(usesConnection) }));
    }
    return effects;
  }

  #usedBy(sql: string): string[] {
    const text = readSql(sql, this.#dialect);
    const { mentioned, called, calledElsewhere } = namesIn(text.tokens);
    const used = [...mentioned, ...[...called].map((name) => `${name}()`)];
    const isForeign = (name: string): boolean => !this.#tables.has(name) && !this.#uses.has(`${name}()`);
    if (this.#dialect.hasStoredFunctions && [...calledElsewhere].some(isForeign)) used.push(writes);
    if (usesConnectionState(text)) used.push(usesConnection);
    return used;
  }
}
