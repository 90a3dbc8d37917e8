import { setImmediate as nextTurn } from 'node:timers/promises';
import { patience } from '@tybatis/testing';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { openBank, openBankBehindProxy, recordingLogger } from '../support/bank.js';

const boom = new Error('boom');

const leaves = fc.constantFrom(
  'write',
  'write',
  'write',
  'keyed',
  'lockAnn',
  'lockBob',
  'read',
  'cursor',
  'fail',
  'fault',
);
const { block } = fc.letrec((tie) => ({
  block: fc.record({
    steps: fc.array(fc.oneof({ maxDepth: 2 }, leaves, leaves, leaves, tie('block')), { minLength: 1, maxLength: 5 }),
    isParallel: fc.boolean(),
    ending: fc.constantFrom('return', 'return', 'return', 'return', 'throw', 'decline'),
    stop: fc.constantFrom(undefined, undefined, undefined, undefined, 'timeout', 'signal'),
  }),
}));

/** Runs random transactions that swallow every error, and notes for each what it was told it had written. */
function player(db, injectFault) {
  let names = 0;
  const insert = async (id, written) => {
    const name = `n${(names += 1)}`;
    await db.insert(id, { name });
    written.push(name);
  };
  const actions = {
    write: (written) => insert('bank.open', written),
    keyed: (written) => insert('bank.openThenAsk', written),
    lockAnn: () => db.update('bank.add', { name: 'ann', amount: 0 }),
    lockBob: () => db.update('bank.add', { name: 'bob', amount: 0 }),
    read: () => db.selectOne('cachedBank.balanceOf', 'ann'),
    cursor: async () => {
      for await (const name of db.selectCursor('bank.names')) if (name === 'bob') break;
    },
    fail: () => db.insert('bank.open', { name: null }),
    fault: async () => injectFault(),
  };

  async function perform({ steps, isParallel, ending }, status, written) {
    const start = (step) =>
      (typeof step === 'string' ? actions[step](written) : nest(step, written)).catch((error) => {
        if (error !== boom && error.name !== 'TybatisError') throw error;
      });
    // A cursor beside NESTED work could come between a write and its selectKey, which then fails with the row written.
    const isSafe = !steps.includes('cursor') || steps.every((step) => typeof step === 'string');
    if (isParallel && isSafe) await Promise.all(steps.map(start));
    else for (const step of steps) await start(step);
    if (ending === 'throw') throw boom;
    if (ending === 'decline') status.setRollbackOnly();
  }

  async function nest(inner, outerWritten) {
    const written = [];
    await db.transactions.run((status) => perform(inner, status, written), { propagation: 'NESTED' });
    if (inner.ending === 'return') outerWritten.push(...written);
  }

  return async (program) => {
    const abort = new AbortController();
    const limits = { timeout: { timeout: 0.02 }, signal: { signal: abort.signal } }[program.stop];
    let written;
    let hooks = 0;
    const work = (status) => {
      status.afterCommit(() => (hooks += 1));
      void nextTurn()
        .then(nextTurn)
        .then(() => abort.abort());
      return perform(program, status, (written = []));
    };
    const outcome = await db.transactions.run(work, { retries: 1, ...limits }).then(
      () => (program.ending === 'return' ? 'committed' : 'declined'),
      (error) => (error === boom ? 'thrown' : error.code),
    );
    expect(hooks).toBe(outcome === 'committed' ? 1 : 0);
    return { outcome, written };
  };
}

test.each(['mysql', 'sqlite'])(
  'on %s, random transactions under faults keep exactly what they reported',
  async (engine) => {
    const options = { cached: true, logger: recordingLogger(), driver: { connectionLimit: 3 } };
    const { db, proxy, names } = await (engine === 'mysql' ? openBankBehindProxy(options) : openBank(engine, options));
    let faults = 0;
    const play = player(db, () => {
      faults += 1;
      if (faults % 4 === 0) void proxy?.swallowReply(['COMMIT', 'savepoint', 'ROLLBACK', 'START'][(faults / 4) % 4]);
    });
    const programs = fc.sample(block, { seed: 5, numRuns: 200 });
    const results = [];
    await Promise.all(
      Array.from({ length: 5 }, async () => {
        while (programs.length > 0) results.push(await play(programs.pop()));
      }),
    );

    const stored = (await vi.waitFor(names, patience)).slice(2);
    const isKept = ({ outcome, written }) =>
      outcome === 'committed' || (outcome === 'OUTCOME_UNKNOWN' && stored.includes(written[0]));
    const promised = results.filter(isKept).flatMap(({ written }) => written);
    expect(promised.length).toBeGreaterThan(0);
    expect(stored.toSorted()).toEqual(promised.toSorted());
    expect(results.map(({ outcome }) => outcome)).not.toContain(undefined);
    await vi.waitFor(() => expect(db.poolStats()).toMatchObject([{ inUse: 0, waiting: 0 }]), patience);
  },
);
