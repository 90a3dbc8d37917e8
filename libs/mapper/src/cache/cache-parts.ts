import type { Connection } from '../driver/driver.js';
import type { Statement } from '../model/statement.js';
import type { CacheStore } from './cache-store.js';
import type { Address, Entries } from './entries.js';
import type { FillLog } from './fill-log.js';
import type { SchemaTracker } from './schema-tracker.js';
import { everything, namespaceSubject, schemaSubject, stampFrom, type Stamp, type Versions } from './versions.js';

/** What the readers and writers of one factory's cache work with. */
export interface CacheParts {
  readonly store: CacheStore;
  readonly entries: Entries;
  readonly schema: SchemaTracker;
  readonly onLookup: (statement: Statement, hit: boolean) => void;
}

/** Brings the table graph up to the schema that these versions were taken under. */
export async function catchUp({ schema }: CacheParts, versions: Versions, connection?: Connection): Promise<void> {
  schema.observe(versions[schemaSubject] ?? '');
  await schema.current(connection);
}

/** Whether a result that was read this way may stand in for another call's. If not, the logger is told why. */
export function isFit({ schema, entries }: CacheParts, { statement }: Address, log: FillLog): boolean {
  const effects = [...log.queries].map((sql) => schema.latest.effects.of(sql));
  let { unfit } = log;
  if (effects.some(({ mayWrite }) => mayWrite)) {
    unfit ??= { reason: 'it uses a stored function that may write; name one that only reads in `dependencies`' };
  }
  if (effects.some(({ usesConnection }) => usesConnection)) {
    unfit ??= { reason: 'it uses a variable, row-level security or other state of its connection' };
  }
  if (unfit?.reason !== undefined) entries.warnOnce(statement, unfit.reason);
  return unfit === undefined;
}

/** The stamp of a result that these queries gave after `versions` were taken. */
export function stampOf(
  { schema }: CacheParts,
  { cache }: Address,
  queries: Iterable<string>,
  versions: Versions,
): Stamp | undefined {
  const subjects = [everything, namespaceSubject(cache.namespace)];
  for (const sql of queries) {
    const reach = schema.latest.read(sql);
    if (reach.hasUnknownTable) schema.doubt();
    subjects.push(...reach.subjects);
  }
  return stampFrom(versions, subjects);
}
