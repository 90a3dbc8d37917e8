import { diversion } from '@tybatis/mapper/tooling';
import { TybatisError, type DataSource } from 'tybatis/extend';
import { SharedConnection } from './shared-connection.js';
import { standIn } from './stand-in.js';

/** What `beginTestTransaction` gives. */
export interface TestTransaction extends AsyncDisposable {
  /** Undoes all that was written since the beginning. Rejects if the transaction was lost on the way. */
  rollback(): Promise<void>;
}

/** The hooks of vitest, Jest or node:test. */
export interface TestHooks {
  /** Is given the hook that begins the transaction of each test. */
  readonly beforeEach: (hook: () => void) => unknown;
  /** Is given the hook that rolls it back. The runner must await that hook. */
  readonly afterEach: (hook: () => Promise<void>) => unknown;
}

/** Those that have not ended, outermost first. */
const open: TestTransaction[] = [];

/**
 * Until `rollback`, every session factory of the process works inside one transaction for each database, and uses no
 * namespace cache. That holds for calls from anywhere, and for factories that are opened later. A test transaction
 * that begins inside another sees the other's rows, and must end first.
 *
 * @example
 * const fixtures = beginTestTransaction();
 * await db.insert('notes.add', { body: 'for every test of this file' });
 * afterAll(() => fixtures.rollback());
 */
export function beginTestTransaction(): TestTransaction {
  const outer = diversion.standInFor;
  /** Datasources that reach one database in the same way share a connection, and so see each other's rows. */
  const connections = new Map<string, SharedConnection>();
  const standIns = new Map<DataSource, DataSource>();
  function standInFor(real: DataSource): DataSource {
    let made = standIns.get(real);
    if (made) return made;
    const below = outer?.(real) ?? real;
    const shared = connections.get(real.entryScope) ?? new SharedConnection(below);
    connections.set(real.entryScope, shared);
    standIns.set(real, (made = standIn(below, shared)));
    return made;
  }
  diversion.standInFor = standInFor;

  let hasEnded = false;
  async function rollback(): Promise<void> {
    if (hasEnded) return;
    if (diversion.standInFor !== standInFor) {
      const reason = 'a test transaction that began after this one is still open; tests that use them cannot overlap';
      throw new TybatisError('TRANSACTION_FORBIDDEN', reason);
    }
    hasEnded = true;
    // The diversion is lifted last, so that what the test left running fails meanwhile, and commits nothing.
    for (const connection of connections.values()) await connection.end();
    diversion.standInFor = outer;
    open.pop();
    for (const { loss } of connections.values()) if (loss) throw loss;
  }
  const testTransaction = { rollback, [Symbol.asyncDispose]: rollback };
  open.push(testTransaction);
  return testTransaction;
}

/** Ends all but the outermost few. A test that failed may have left some of its own open, which must not fail the next. */
async function rollBackTo(depth: number): Promise<void> {
  const failures: unknown[] = [];
  for (const each of open.slice(depth).reverse()) await each.rollback().catch((error: unknown) => failures.push(error));
  if (failures.length > 0) throw failures[0];
}

/**
 * Runs each test of the file or suite in a transaction that is rolled back, as `beginTestTransaction` describes.
 *
 * @example
 * import { afterEach, beforeEach } from 'vitest';
 * rollBackEachTest({ beforeEach, afterEach });
 */
export function rollBackEachTest(hooks: TestHooks): void {
  const { beforeEach, afterEach } = { ...hooks };
  if (typeof beforeEach !== 'function' || typeof afterEach !== 'function') {
    throw new TybatisError('INVALID_ARGUMENT', "rollBackEachTest takes the test runner's { beforeEach, afterEach }");
  }
  // node:test also runs the hooks around each subtest.
  const depths: number[] = [];
  beforeEach(() => {
    depths.push(open.length);
    beginTestTransaction();
  });
  afterEach(() => rollBackTo(depths.pop() ?? open.length));
}
