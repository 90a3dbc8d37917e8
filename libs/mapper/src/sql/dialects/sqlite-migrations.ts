import type { MigrationRules } from '../migration-rules.js';
import type { SqlStatement } from '../read-statement.js';

/** The value is undefined when the pragma only asks. */
function pragmaOf({ verb, list }: SqlStatement): { name: string; value: string | undefined } | undefined {
  if (verb !== 'pragma') return undefined;
  const at = list.isSymbol(2, '.') ? 3 : 1;
  const valueAt = list.isSymbol(at + 2, '+') ? at + 3 : at + 2;
  return {
    name: list.nameAt(at).toLowerCase(),
    value: list.isSymbol(at + 1, '=', '(') ? list.nameAt(valueAt) : undefined,
  };
}

/** SQLite takes every other value, a misspelt one too, for off. */
function meansOn(value: string): boolean {
  return /^(?:on|yes|true)$/i.test(value) || Number.parseInt(value) % 256 > 0;
}

/** Whether a table that others refer to is dropped, under that name or one that the file gives it. */
function dropsParent(statements: readonly SqlStatement[], known: readonly string[]): boolean {
  const parents = new Set(known);
  return statements.some(({ verb, list, tokens }) => {
    const nameAt = (at: number): string => list.nameAt(at).toLowerCase();
    for (const at of tokens.keys()) if (list.isWord(at, 'references')) parents.add(nameAt(at + 1));
    const first = list.skipWords(2, 'if', 'exists');
    const at = list.isSymbol(first + 1, '.') ? first + 2 : first;
    if (!list.isWord(1, 'table') || !parents.has(nameAt(at))) return false;
    if (list.isWord(at + 1, 'rename') && list.isWord(at + 2, 'to')) parents.add(nameAt(at + 3));
    return verb === 'drop';
  });
}

export const sqliteMigrations: MigrationRules = {
  currentDatabase: undefined,
  findTable: 'select 1 from sqlite_schema where name = ?',
  tableOptions: '',
  lock: undefined,
  client: { command: /\.[a-z]/iy, terminators: [] },
  foreignKeys: {
    offFor(statements, parents) {
      const values = statements
        .map(pragmaOf)
        .flatMap((pragma) => (pragma?.name === 'foreign_keys' ? (pragma.value ?? []) : []));
      if (values.length > 0) return values.every(meansOn) ? undefined : 'asked';
      // With foreign keys on, DROP TABLE first deletes the rows, and that cascades. The sqlite3 program has them off.
      return dropsParent(statements, parents) ? 'needed' : undefined;
    },
    parents: `select lower(k."table") from sqlite_schema t, pragma_foreign_key_list(t.name) k
      where t.type = 'table' and t.rootpage > 0`,
    turnOff: 'pragma foreign_keys = off',
    tables: `select name from sqlite_schema t
      where type = 'table' and rootpage > 0 and exists (select 1 from pragma_foreign_key_list(t.name))`,
    orphans: 'select parent, count(*) from pragma_foreign_key_check(?) group by parent',
  },
  outsideTransaction(statement) {
    const pragma = pragmaOf(statement)?.name;
    // The driver chooses these for every connection.
    if (['journal_mode', 'synchronous', 'locking_mode'].includes(pragma ?? '')) return 'never';
    return pragma === 'wal_checkpoint' || ['vacuum', 'detach'].includes(statement.verb) ? 'after' : undefined;
  },
};
