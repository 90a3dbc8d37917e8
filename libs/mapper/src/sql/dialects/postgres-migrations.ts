import type { FileStatement, MigrationRules } from '../migration-rules.js';
import type { SqlStatement } from '../read-statement.js';

/** Ours, and those of dbmate, goose, sql-migrate and sqlx. */
const noTransaction =
  /^\s*--[ \t]*(?:(?:migrate:|\+goose |\+migrate up )?no[- ]?transaction|migrate:up transaction:false)\b/im;
const outsideBlocks =
  /^(?:vacuum|discard all|cluster$|(?:create|drop) (?:database|tablespace|subscription)|alter system)/;

function refusesTransaction({ verb, tokens, list }: SqlStatement): boolean {
  const words = tokens.slice(0, 2).map(({ value }) => value);
  if (outsideBlocks.test(words.join(' '))) return true;
  if (verb === 'do') return tokens.some(({ kind, value }) => kind === 'string' && /\bcommit\s*;/i.test(value));
  const has = (...wanted: string[]): boolean => tokens.some((_, at) => list.isKeyword(at, ...wanted));
  if (verb === 'reindex') return has('concurrently', 'schema', 'database', 'system');
  return ['create', 'drop', 'alter'].includes(verb) && has('concurrently');
}

/** A new value of an enum cannot be used until it is committed. */
function usesNewEnumValue({ reading: { list } }: FileStatement, index: number, all: readonly FileStatement[]): boolean {
  if (!list.isWord(0, 'alter') || !list.isWord(1, 'type')) return false;
  const at = list.find(list.whole, (word) => list.isWord(word - 1, 'add') && list.isWord(word, 'value'));
  const label = list.nameAt(list.skipWords(at + 1, 'if', 'not', 'exists'));
  const uses = ({ sql, reading, input = '' }: FileStatement): boolean =>
    !reading.list.isWord(1, 'type') && (sql + input).includes(label);
  return label !== '' && all.slice(index + 1).some(uses);
}

function isSetting({ verb, list }: SqlStatement): boolean {
  if (verb === 'set' || verb === 'reset') return !list.isWord(1, 'local', 'transaction', 'constraints');
  // As pg_dump sets the search path.
  return verb === 'select' && list.isWord(list.nameFrom(1).end - 1, 'set_config');
}

export const postgresMigrations: MigrationRules = {
  // A migration can create a schema that comes earlier on the search path.
  currentDatabase: `select coalesce((select n.nspname from pg_class c join pg_namespace n on n.oid = c.relnamespace
    where c.oid = to_regclass('tybatis_migrations')), current_schema())`,
  findTable: 'select 1 where to_regclass(?) is not null',
  tableOptions: '',
  lock: {
    // Advisory locks belong to one database already. This number is `tybatis` in ASCII.
    name: "select x'74796261746973'::bigint::text",
    // A waiter that blocked would deadlock with the holder's CREATE INDEX CONCURRENTLY.
    take: 'select case when pg_try_advisory_lock(?::bigint) then 1 else (select 0 from pg_sleep(0.2)) end',
    release: 'select pg_advisory_unlock(?::bigint)',
    isFree: `select (count(*) = 0)::int from pg_locks where locktype = 'advisory' and granted and objsubid = 1
      and database = (select oid from pg_database where datname = current_database())
      and (classid::bigint << 32 | objid::bigint) = ?::bigint`,
  },
  client: {
    command: /\\/y,
    // pg_dump brackets its output with the first two.
    idleCommand: /\\(?:restrict|unrestrict|echo|timing|set[ \t]+ON_ERROR_STOP)\b.*/y,
    terminators: ['\\g'],
    takesInput: ({ verb, list, tokens }) =>
      verb === 'copy' && tokens.some((_, at) => list.isWord(at, 'from') && list.isWord(at + 1, 'stdin')),
  },
  needsSteps: (statements) =>
    statements.some(({ sql, reading }) => refusesTransaction(reading) || noTransaction.test(sql)) ||
    statements.some(usesNewEnumValue),
  // As in psql, each statement commits by itself, unless the file has begun a transaction.
  steps: {
    holdCommits: undefined,
    finish: 'select 1',
    resumesCommits: () => false,
    stopsReplication: () => false,
    mayCommit: () => true,
    isSetting,
    needsCommitFirst: () => false,
  },
};
