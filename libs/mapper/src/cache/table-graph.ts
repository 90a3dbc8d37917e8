import type { DatabaseSchema } from '../driver/schema.js';
import { textCache } from '../base/text-cache.js';
import { readSql } from '../sql/read-statement.js';
import { setsOnlyCustomSettings } from '../sql/side-effects.js';
import { namesIn, type SqlNames } from '../sql/table-names.js';
import type { Dialect } from '../sql/dialect.js';
import { isWord } from '../sql/tokenize.js';
import type { CacheOptions } from './cache-provider.js';
import { addEdges, closure, type Edges } from './closure.js';
import { SelectEffects } from './select-effects.js';
import { anyTable, everything, schemaSubject, tableSubject } from './versions.js';

export interface Reach {
  readonly subjects: readonly string[];
  /** It names a table that the schema lacked when it was read. */
  readonly hasUnknownTable: boolean;
}

export interface WriteReach extends Reach {
  /** DDL, a procedure or the like, which can commit before the transaction does. */
  readonly mayCommit: boolean;
  /** Others may see its effect before the transaction ends, whichever way that ends. */
  readonly showsAtOnce: boolean;
  /** It is a select, and none of its functions may write. */
  readonly onlyReads: boolean;
  /** It changes no row, but the session's later selects may give other results than everybody else's. */
  readonly onlySets?: boolean;
}

/** Stands among tables for "perhaps any other". */
const uncertain = '';

const onlySets: WriteReach = {
  subjects: [],
  hasUnknownTable: false,
  mayCommit: false,
  showsAtOnce: false,
  onlyReads: false,
  onlySets: true,
};

function lower(name: string): string {
  return name.toLowerCase();
}

/** Says which subjects some SQL depends on or outdates, through views, triggers and cascades. It errs toward more. */
export class TableGraph {
  readonly effects: SelectEffects;
  readonly #dialect: Dialect;
  readonly #isBlind: boolean;
  /** A write may reach tables that the schema does not show. */
  readonly #isPartial: boolean;
  readonly #database: string;
  /** The names, as written, of the tables that a snapshot covers, by their subjects. */
  readonly #snapshotTables = new Map<string, string>();
  readonly #tables: ReadonlySet<string>;
  readonly #subjectsShownAtOnce = new Set<string>();
  readonly #functions: ReadonlySet<string>;
  readonly #alsoReads: Edges = new Map();
  readonly #alsoChanges: Edges = new Map();
  readonly #reads = textCache<Reach>();
  readonly #writes = textCache<WriteReach>();

  /** Without a schema everything is uncertain. */
  constructor(schema: DatabaseSchema | undefined, dialect: Dialect, dependencies: CacheOptions['dependencies'] = {}) {
    const { name: database = '', tables = [], functions = [] } = schema ?? {};
    const declared = new Map(Object.entries(dependencies).map(([name, sources]) => [lower(name), sources.map(lower)]));
    this.#dialect = dialect;
    this.#isBlind = schema === undefined;
    this.#isPartial = this.#isBlind || schema?.hidden !== undefined;
    this.effects = new SelectEffects(schema, dialect, new Set(declared.keys()));
    if (this.#isBlind) this.#subjectsShownAtOnce.add(everything);
    this.#database = lower(database);
    this.#tables = new Set([...tables.map(({ name }) => lower(name)), ...[...declared].flat(2)]);
    this.#functions = new Set(functions.map(({ name }) => lower(name)));
    for (const [name, sources] of declared) for (const source of sources) addEdges(this.#alsoChanges, source, [name]);
    for (const { name: written, viewSql, triggers, foreignKeys, ignoresTransactions, isIndirect } of tables) {
      const name = lower(written);
      if (ignoresTransactions) this.#subjectsShownAtOnce.add(tableSubject(name)).add(everything);
      if (viewSql !== undefined || isIndirect) {
        const sources = viewSql ? this.#usedBy(viewSql, true) : (declared.get(name) ?? [uncertain]);
        addEdges(this.#alsoReads, name, sources);
        addEdges(this.#alsoChanges, name, sources);
      } else if (!ignoresTransactions) {
        this.#snapshotTables.set(tableSubject(name), written);
      }
      for (const body of triggers) addEdges(this.#alsoChanges, name, this.#usedBy(body, false));
      for (const key of foreignKeys) if (key.cascades) addEdges(this.#alsoChanges, lower(key.referencedTable), [name]);
    }
  }

  read(sql: string): Reach {
    let reach = this.#reads.get(sql);
    if (reach === undefined) {
      const tables = closure(this.#usedBy(sql, true), this.#alsoReads);
      const subjects = [...tables].map((table) => (table === uncertain ? anyTable : tableSubject(table)));
      reach = { subjects, hasUnknownTable: this.#hasUnknown(namesIn(readSql(sql, this.#dialect).tokens)) };
      this.#reads.set(sql, reach);
    }
    return reach;
  }

  write(sql: string): WriteReach {
    let reach = this.#writes.get(sql);
    if (reach === undefined) {
      reach = this.#analyseWrite(sql);
      this.#writes.set(sql, reach);
    }
    return reach;
  }

  /** What a change to these tables outdates. */
  change(tables: readonly string[]): string[] {
    const known = tables.map(lower).map((table) => (this.#tables.has(table) ? table : uncertain));
    const changed = closure(known, this.#alsoChanges);
    return this.#isPartial || changed.has(uncertain) ? [everything] : [anyTable, ...[...changed].map(tableSubject)];
  }

  /** A cheap select that makes the server take its snapshot, as a read of these subjects would. */
  snapshotSql(subjects: readonly string[]): string | undefined {
    const table = subjects.map((subject) => this.#snapshotTables.get(subject)).find((name) => name !== undefined);
    return table === undefined ? undefined : `select 1 from ${this.#dialect.quoteName(table)} limit 1`;
  }

  #analyseWrite(sql: string): WriteReach {
    const text = readSql(sql, this.#dialect);
    const { tokens, isCertain, statements } = text;
    if (setsOnlyCustomSettings(text)) return onlySets;
    const { mayWrite } = this.effects.of(sql);
    const onlyReads = !mayWrite && statements.every(({ verb, kind }) => verb === 'select' && kind === 'read');
    const targets = statements.flatMap((statement) => statement.targets ?? []);
    if (!isCertain || targets.length < statements.length) {
      const changesSchema = statements.some((statement) => statement.changesSchema);
      const subjects = changesSchema ? [everything, schemaSubject] : [everything];
      return { subjects, hasUnknownTable: false, mayCommit: true, showsAtOnce: true, onlyReads };
    }
    const hasUnknownTable = targets.some((names) => this.#hasUnknown(names));
    const isUncertain =
      targets.some((names) => this.#leavesSchema(names)) || this.#callsFunction(namesIn(tokens)) || mayWrite;
    const subjects = isUncertain ? [everything] : this.change(targets.flatMap((names) => this.#known(names)));
    const showsAtOnce = subjects.some((subject) => this.#subjectsShownAtOnce.has(subject));
    return { subjects, hasUnknownTable, mayCommit: false, showsAtOnce, onlyReads };
  }

  /** A trigger's body is too free in form to tell an unknown table from a variable, so only a query is checked for one. */
  #usedBy(sql: string, isQuery: boolean): string[] {
    const { tokens, isCertain } = readSql(sql, this.#dialect);
    const names = namesIn(tokens);
    const isOpaque =
      this.#isBlind || !isCertain || tokens.length === 0 || tokens.some((token) => isWord(token, 'call'));
    const isUncertain = isOpaque || this.#callsFunction(names) || (isQuery && this.#leavesSchema(names));
    return isUncertain ? [uncertain, ...this.#known(names)] : this.#known(names);
  }

  #known({ mentioned }: SqlNames): string[] {
    return [...mentioned].filter((name) => this.#tables.has(name));
  }

  #hasUnknown({ tables }: SqlNames): boolean {
    return [...tables].some((name) => !this.#tables.has(name));
  }

  /** Another database's table is not this one's, whatever its name. */
  #leavesSchema(names: SqlNames): boolean {
    return this.#hasUnknown(names) || [...names.databases].some((database) => database !== this.#database);
  }

  #callsFunction({ called, calledElsewhere }: SqlNames): boolean {
    return [...called].some(
      (name) => this.#functions.has(name) || (calledElsewhere.has(name) && !this.#tables.has(name)),
    );
  }
}
