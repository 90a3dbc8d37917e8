import { randomUUID } from 'node:crypto';
import type { ErrorCode } from '../base/codes.js';
import { TybatisError } from '../base/tybatis-error.js';
import type { CacheParts } from './cache-parts.js';
import { everything, schemaSubject } from './versions.js';

/** After these the server may still be working, so the marker is left to run out. */
const unsettledCodes: readonly ErrorCode[] = ['OUTCOME_UNKNOWN', 'CONNECTION_LOST'];
const renewalsPerMarker = 3;

/** Runs what makes a change visible, with its subjects out of the cache from before it starts until after it ends. */
export async function underMarker<Result>(
  { store, schema }: CacheParts,
  touched: ReadonlySet<string>,
  change: () => Promise<Result>,
): Promise<Result> {
  const writer = randomUUID();
  // The schema's version is replaced only afterwards, when there is a new schema to read.
  const marked = [...touched].filter((subject) => subject !== schemaSubject);
  if (schema.observe(await store.mark(writer, marked)) && !touched.has(everything)) {
    // The subjects were worked out from a schema that has changed since.
    marked.push(everything);
    await store.mark(writer, marked);
  }
  const renew = (): void => void store.mark(writer, marked).catch(() => undefined);
  const renewal = setInterval(renew, store.markerMs / renewalsPerMarker).unref();
  let isSettled = true;
  try {
    return await change();
  } catch (error) {
    isSettled = !(error instanceof TybatisError && unsettledCodes.includes(error.code));
    throw error;
  } finally {
    clearInterval(renewal);
    if (touched.has(schemaSubject)) schema.forget();
    await store.release(
      isSettled ? writer : undefined,
      touched.has(schemaSubject) ? [...marked, schemaSubject] : marked,
    );
  }
}
