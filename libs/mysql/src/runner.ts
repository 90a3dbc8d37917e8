import { setTimeout as sleep } from 'node:timers/promises';
import {
  noKeys,
  type TybatisError,
  type Cancellation,
  type Column,
  type RowStream,
  type SqlOutcome,
  type SqlValue,
} from 'tybatis/extend';
import type { Layouts } from './columns.js';
import { errnos, lostError, serverError, type DriverError } from './errors.js';
import { keyFactsSql, keysFromFacts, keysInHeader } from './generated-keys.js';
import { interrupt } from './interrupt.js';
import type { Server } from './options.js';
import { parametersOf, textOf } from './parameters.js';
import type { Plan } from './plans.js';
import { PreparedCache } from './prepared-cache.js';
import { readReply, type Header } from './replies.js';
import { RowReader } from './row-reader.js';
import { readSession, type Session } from './session.js';
import type { Command, Prepared, Reply, Wire } from './wire.js';

/** One statement of a call. */
export interface Step {
  readonly plan: Plan;
  readonly values: readonly SqlValue[];
  readonly isOneOff: boolean | undefined;
  readonly wantsKeys: boolean | undefined;
  readonly cancellation: Cancellation | undefined;
  /** The user variables that stand for OUT parameters. */
  readonly variables?: ReadonlyMap<number, string>;
}

/** The rest of a small result arrives sooner than a second connection could stop it. */
const drainMs = 50;

/** Runs single statements on one wire. Every failure is a TybatisError, and leaves the wire's status up to date. */
export class Runner {
  session: Session;
  readonly prepared: PreparedCache;
  readonly #wire: Wire;
  readonly #server: Server;
  readonly #layouts: Layouts;

  constructor(wire: Wire, server: Server, layouts: Layouts, session: Session) {
    this.#wire = wire;
    this.#server = server;
    this.#layouts = layouts;
    this.session = session;
    this.prepared = new PreparedCache(wire, server.maxPreparedStatements);
  }

  async run(step: Step): Promise<SqlOutcome> {
    const command = await this.#commandFor(step);
    const wasInTransaction = this.#wire.inTransaction;
    return this.conclude(step, this.#wire.send(command), wasInTransaction);
  }

  /** Waits for a statement that has been sent, and stops it if it is cancelled. */
  async conclude(step: Step, pending: Promise<Reply>, wasInTransaction: boolean): Promise<SqlOutcome> {
    let reply: Reply;
    try {
      reply = await this.#stoppable(pending, step.cancellation);
    } catch (error) {
      return this.recover(step, error as DriverError, wasInTransaction);
    }
    // An interrupted read can succeed with a wrong answer, as SLEEP() does. A write that succeeded has happened.
    if (step.plan.kind === 'read' && step.cancellation?.reason) throw step.cancellation.reason;
    return this.finish(step, reply);
  }

  async finish({ plan, values, wantsKeys }: Step, { result, fields }: Reply): Promise<SqlOutcome> {
    const keys = wantsKeys && !fields ? await this.#keysOf(plan, result as Header, values) : noKeys;
    if (plan.changesSession) {
      // A prepared statement keeps the database and SQL mode that it was prepared under.
      this.prepared.clear();
      this.session = await this.guarded(readSession(this.#wire));
    }
    return readReply(this.#layouts, plan, result, fields, keys);
  }

  async recover(step: Step, error: DriverError, wasInTransaction: boolean): Promise<SqlOutcome> {
    const isStale = error.errno === errnos.prepareAgain && this.prepared.delete(step.plan.preparedSql);
    if (isStale && !step.isOneOff) return this.run({ ...step, isOneOff: true });
    throw await this.#failure(step, error, wasInTransaction);
  }

  async stream(step: Step): Promise<RowStream> {
    const { cancellation } = step;
    const reader = new RowReader(this.#wire, await this.#commandFor(step));
    let stopping: Promise<void> | undefined;
    const stop = async (): Promise<void> => {
      reader.discard();
      const hasEnded = await Promise.race([reader.ended.then(() => true), sleep(drainMs, false, { ref: false })]);
      if (!hasEnded) await this.#interrupt(reader.ended);
      // The rows that nobody read may have ended in a deadlock.
      else if (reader.hasFailed && this.#wire.inTransaction) await this.#refreshStatus();
    };
    const close = (): Promise<void> => (stopping ??= stop());
    const checked = async <Result>(reading: Promise<Result>): Promise<Result> => {
      try {
        const result = await reading;
        if (cancellation?.reason) throw cancellation.reason;
        return result;
      } catch (error) {
        await close();
        throw await this.#failure(step, error as DriverError, this.#wire.inTransaction);
      }
    };
    if (cancellation) cancellation.onCancel = (): void => void close();
    const columns = this.#layouts.columnsOf(await checked(reader.fields()), step.plan);
    return { columns, read: () => checked(reader.read()), close };
  }

  async describe(plan: Plan): Promise<readonly Column[]> {
    const preparing = this.#wire.prepare(plan.sql).catch((error: unknown) => {
      if ((error as DriverError).errno !== errnos.syntax || plan.roles.length === 0) throw error;
      // It would run as text, so it is tried as text.
      const values = plan.roles.map((role) => (role === 'rowCount' ? 0 : ''));
      return this.#wire.prepare(textOf(plan, values, this.#server.zone, this.session));
    });
    const prepared = await this.guarded(preparing);
    prepared.close();
    const columns = this.#layouts.columnsOf(prepared.columns);
    // The server leaves the NOT NULL flag on columns that a rollup makes NULL.
    return /\brollup\b/i.test(plan.sql) ? columns.map((column) => ({ ...column, isNullable: true })) : columns;
  }

  /** For the driver's own commands. */
  async guarded<Result>(reply: Promise<Result>, commits = false): Promise<Result> {
    try {
      return await reply;
    } catch (error) {
      if (this.#wire.failure) throw lostError(this.#wire.failure, commits);
      await this.#refreshStatus();
      throw serverError(error as DriverError);
    }
  }

  /** Ends the connection, and the statement that still runs on it: a closed socket alone would not stop that. */
  async abandon(): Promise<void> {
    this.#wire.destroy();
    await this.#interrupt(Promise.resolve());
  }

  async #commandFor(step: Step): Promise<Command> {
    const { plan, values, cancellation, variables } = step;
    const { zone } = this.#server;
    if (cancellation?.reason) throw cancellation.reason;
    const prepared = plan.isPreparable && !step.isOneOff && !variables ? await this.#prepare(step) : undefined;
    cancellation?.throwIfCancelled();
    if (this.#wire.failure) throw lostError(this.#wire.failure, false);
    if (prepared) return { prepared, parameters: parametersOf(plan, values, zone, this.session) };
    return textOf(plan, values, zone, this.session, variables);
  }

  /** Undefined when the statement must go as text. */
  async #prepare({ plan, cancellation }: Step): Promise<Prepared | undefined> {
    let prepared = this.prepared.get(plan.preparedSql);
    if (prepared || !this.prepared.admits()) return prepared;
    try {
      prepared = await this.#stoppable(this.#wire.prepare(plan.preparedSql), cancellation);
      this.prepared.set(plan.preparedSql, prepared);
      return prepared;
    } catch (error) {
      const { errno } = error as DriverError;
      if (errno === errnos.tooManyPrepared) this.prepared.clear();
      // JDBC writes values into the text, so mapper files have placeholders where the grammar has only literals.
      else if (errno === errnos.notPreparable || errno === errnos.syntax) plan.isPreparable = false;
      else if (!cancellation?.reason) await this.guarded(Promise.reject(error as DriverError));
      return undefined;
    }
  }

  async #stoppable<Result>(reply: Promise<Result>, cancellation: Cancellation | undefined): Promise<Result> {
    if (!cancellation) return reply;
    let stopping: Promise<void> | undefined;
    const stop = (): void => {
      stopping = this.#interrupt(Promise.allSettled([reply]));
    };
    if (cancellation.reason) stop();
    else cancellation.onCancel = stop;
    try {
      return await reply;
    } finally {
      cancellation.onCancel = undefined;
      if (stopping) await stopping;
    }
  }

  #interrupt(ended: Promise<unknown>): Promise<void> {
    return interrupt({ ended, wire: this.#wire, server: this.#server, session: this.session });
  }

  async #keysOf({ insert }: Plan, header: Header, values: readonly SqlValue[]): Promise<SqlOutcome['generatedKeys']> {
    if (!insert) return noKeys;
    const keys = keysInHeader(insert, header);
    if (keys) return keys;
    const wasInTransaction = this.#wire.inTransaction;
    try {
      return keysFromFacts(insert, header, values, await this.guarded(this.#wire.send(keyFactsSql(insert))));
    } catch (error) {
      // The rows are in. An account that may not read the table just gets no keys.
      if (this.#wire.inTransaction !== wasInTransaction) throw error;
      return noKeys;
    }
  }

  async #failure(
    { plan, values, cancellation }: Step,
    error: DriverError,
    wasInTransaction: boolean,
  ): Promise<TybatisError> {
    const reason = cancellation?.reason;
    if (error === this.#wire.failure) {
      const mayCommit =
        plan.kind === 'write' ? !wasInTransaction : plan.kind === 'other' && !isSavepointVerb(plan.verb);
      return reason && !mayCommit ? reason : lostError(error, mayCommit);
    }
    if (wasInTransaction || plan.kind === 'other') await this.#refreshStatus();
    const failure = serverError(error, values);
    return reason && failure.code !== 'DEADLOCK' ? reason : failure;
  }

  /** An error carries no status, so only the next reply tells whether the transaction survived it. */
  async #refreshStatus(): Promise<void> {
    await this.#wire.send('do 0').catch((error: unknown) => {
      this.#wire.destroy(error as DriverError);
    });
  }
}

function isSavepointVerb(verb: string): boolean {
  return verb === 'savepoint' || verb === 'rollback' || verb === 'release';
}
