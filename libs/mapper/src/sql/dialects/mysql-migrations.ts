import type { MigrationRules } from '../migration-rules.js';
import type { SqlStatement } from '../read-statement.js';
import type { SqlToken } from '../tokenize.js';

/** The errors of settings, of XA and of GTID consistency that say "not inside a transaction". */
const notInTransaction = new Set([1179, 1192, 1400, 1568, 1679, 1685, 1694, 1766, 1785, 1787, 1929, 1953]);
const quietVerbs = ['use', 'savepoint', 'release', 'rollback', 'prepare', 'deallocate'];
/** In these, the second byte of a character can be that of a backslash or a backtick. */
const ambiguousCharsets = /\bset names '?(?:big5|cp932|gb18030|gbk|sjis)\b/i;

/** `@@session.sql_mode` and `sql_mode` are one setting. */
function nameOf({ value }: SqlToken): string {
  return value.toLowerCase().replace(/^@@(?:session\.|local\.)?/, '');
}

function mentions({ tokens }: SqlStatement, pattern: RegExp): boolean {
  return tokens.some((token) => token.kind !== 'string' && pattern.test(nameOf(token)));
}

function setsSession(statement: SqlStatement): boolean {
  if (statement.verb !== 'set' || statement.list.isWord(1, 'password', 'default', 'statement')) return false;
  return !mentions(statement, /^(?:global|persist|persist_only)(?:\.|$)/);
}

/** Dumps put the mode in a variable, set another around each routine, and put it back. */
function followSqlMode(arePlain: boolean): (statement: SqlStatement) => boolean {
  const holders = new Set(arePlain ? ['sql_mode', 'default'] : []);
  const hasFlag = (token: SqlToken): boolean => /no_backslash_escapes/i.test(token.value);
  return (statement) => {
    const { list } = statement;
    if (!setsSession(statement)) return holders.has('sql_mode');
    const assignments = list.split({ start: 1, end: list.tokens.length }).map((span) => {
      const [target, , ...value] = list.slice({ ...span, start: list.skipWords(span.start, 'session', 'local') });
      const isRemoved = value.some((token) => token.value === 'replace') && value.some(hasFlag);
      return { target, isSet: !isRemoved && value.some((token) => hasFlag(token) || holders.has(nameOf(token))) };
    });
    for (const { target, isSet } of assignments) if (target) holders[isSet ? 'add' : 'delete'](nameOf(target));
    return holders.has('sql_mode');
  };
}

function resumesCommits(statement: SqlStatement): boolean {
  return statement.verb === 'set' && mentions(statement, /^autocommit$/);
}

/** A query, a sequence or a function may give another value the second time, or write. */
function isSetting(statement: SqlStatement): boolean {
  const { verb, tokens, list } = statement;
  if (!setsSession(statement)) return verb === 'use';
  const hasCall = tokens.some((_, at) => list.isSymbol(at, '(') && !list.isWord(at - 1, 'concat', 'replace'));
  return !hasCall && !mentions(statement, /^(?:select|next|insert_id|gtid_next)$/);
}

export const mysqlMigrations: MigrationRules = {
  currentDatabase: 'select database()',
  findTable: 'select 1 from information_schema.tables where table_schema = database() and table_name = ?',
  tableOptions: 'engine = InnoDB character set utf8mb4',
  lock: {
    // Named locks are server-wide, and their names at most 64 characters.
    name: "select concat('tybatis_migrations:', left(sha2(lower(database()), 256), 40))",
    take: 'select get_lock(?, 1)',
    release: 'select release_lock(?)',
    isFree: 'select is_free_lock(?)',
  },
  client: {
    command: /(?:source|system|connect|tee|charset)[ \t]+[^\s:]|\\[.!rCTu]/iy,
    lineStatement: /use[ \t]+(?:`[^`\n]+`|[\w\u0080-\uffff]+)(?=[ \t]*\n)/iy,
    terminators: ['\\g', '\\G'],
    holdsBytes: (text) =>
      /\b_binary ?'|\bset (?:names|character_set_client)\b/i.test(text) && !ambiguousCharsets.test(text),
    bytesAdvice: 'If it is a dump, make it again with --hex-blob and --default-character-set=utf8mb4',
    backslashes: { arePlain: "select locate('NO_BACKSLASH_ESCAPES', @@sql_mode) > 0", follow: followSqlMode },
  },
  steps: {
    holdCommits: 'set autocommit = 0',
    finish: 'unlock tables',
    resumesCommits,
    stopsReplication: (statement) => statement.verb === 'set' && mentions(statement, /^sql_log_bin$/),
    mayCommit(statement) {
      const { kind, verb, list } = statement;
      if (kind !== 'other' || quietVerbs.includes(verb)) return false;
      if (verb === 'create' || verb === 'drop') return !list.isWord(1, 'temporary');
      return !setsSession(statement) || resumesCommits(statement);
    },
    isSetting,
    needsCommitFirst: ({ verb }, driverError) =>
      // A program may have failed halfway.
      !['call', 'begin'].includes(verb) &&
      notInTransaction.has((driverError as { errno?: number } | undefined)?.errno ?? 0),
  },
};
