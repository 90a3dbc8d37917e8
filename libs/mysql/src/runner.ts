import { setTimeout as sleep } from 'node:timers/promises';
import {
  noKeys,
  TybatisError,
  type Cancellation,
  type Column,
  type RowStream,
  type SqlOutcome,
  type SqlValue,
} from 'tybatis/extend';
import type { FieldPacket } from 'mysql2';
import type { Layouts } from './columns.js';
import { Commands, type CommandHost, type Step } from './commands.js';
import { describePlan } from './describe.js';
import { lostError, serverError, type DriverError } from './errors.js';
import { keyFactsSql, keysFromFacts, keysInHeader } from './generated-keys.js';
import { interrupt } from './interrupt.js';
import type { Server } from './options.js';
import type { Plan } from './plans.js';
import { readReply, type Header } from './replies.js';
import { RowReader } from './row-reader.js';
import { readSession, type Session } from './session.js';
import { noteSchemaChange } from './wide-numbers.js';
import type { Command, Reply, Wire } from './wire.js';

/** The rest of a small result arrives sooner than a second connection could stop it. */
const drainMs = 50;
/** After these the connection and its transaction are as they were. */
const refusals: readonly string[] = ['SQL_FAILED', 'VALUE_REJECTED', 'CONSTRAINT_VIOLATION', 'LIMIT_EXCEEDED'];

/** Runs single statements on one wire. Every failure is a TybatisError, and leaves the wire's status up to date. */
export class Runner implements CommandHost {
  session: Session;
  readonly commands: Commands;
  /** Set by a statement that was sent unread, until `session` has been read again. */
  isSessionStale = false;
  readonly #wire: Wire;
  readonly #server: Server;
  readonly #layouts: Layouts;

  constructor(wire: Wire, server: Server, layouts: Layouts, session: Session) {
    this.#wire = wire;
    this.#server = server;
    this.#layouts = layouts;
    this.session = session;
    this.commands = new Commands(wire, server.zone, this);
  }

  async run(step: Step): Promise<SqlOutcome> {
    const command = await this.#commandFor(step);
    const wasInTransaction = this.#wire.inTransaction;
    return this.conclude(step, command, this.#wire.send(command), wasInTransaction);
  }

  /** Waits for a statement that has been sent, and stops it if it is cancelled. */
  async conclude(
    step: Step,
    command: Command,
    pending: Promise<Reply>,
    wasInTransaction: boolean,
  ): Promise<SqlOutcome> {
    let reply: Reply;
    try {
      reply = await this.#stoppable(pending, step.cancellation);
    } catch (error) {
      return this.recover(step, command, error as DriverError, wasInTransaction);
    }
    // An interrupted read can succeed with a wrong answer, as SLEEP() does. A write that succeeded has happened.
    if (step.plan.kind === 'read' && step.cancellation?.reason) throw step.cancellation.reason;
    return this.finish(step, reply);
  }

  async finish({ plan, values, wantsKeys }: Step, { result, fields }: Reply): Promise<SqlOutcome> {
    const keys = wantsKeys && !fields ? await this.#keysOf(plan, result as Header, values) : noKeys;
    if (plan.kind === 'other') await this.#takeInChanges(plan);
    return readReply(this.#layouts, plan, result, fields, keys);
  }

  async recover(step: Step, command: Command, error: DriverError, wasInTransaction: boolean): Promise<SqlOutcome> {
    const instead = await this.commands.insteadOf(step, command, error);
    if (instead) return this.conclude(step, instead, this.#wire.send(instead), wasInTransaction);
    throw await this.#failure(step, error, wasInTransaction);
  }

  async stream(step: Step): Promise<RowStream> {
    const { cancellation } = step;
    const command = await this.#commandFor(step);
    let reader = new RowReader(this.#wire, command);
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
    const fields = (): Promise<readonly FieldPacket[]> => {
      if (cancellation) cancellation.onCancel = (): void => void close();
      return reader.fields();
    };
    const opening = fields().catch(async (error: unknown) => {
      const instead = await this.commands.insteadOf(step, command, error as DriverError);
      if (!instead) throw error;
      reader = new RowReader(this.#wire, instead);
      return fields();
    });
    const columns = this.#layouts.columnsOf(await checked(opening), step.plan);
    return { columns, read: () => checked(reader.read()), close };
  }

  describe(plan: Plan): Promise<readonly Column[]> {
    return describePlan(plan, async (sql) => {
      const prepared = await this.guarded(this.#wire.prepare(sql));
      prepared.close();
      return this.#layouts.columnsOf(prepared.columns);
    });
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

  async attempt<Result>(
    reply: Promise<Result>,
    cancellation: Cancellation | undefined,
  ): Promise<Result | TybatisError> {
    try {
      return await this.guarded(this.#stoppable(reply, cancellation));
    } catch (error) {
      const { code } = error as TybatisError;
      if (cancellation?.reason && code !== 'DEADLOCK') throw cancellation.reason;
      if (error instanceof TybatisError && refusals.includes(code)) return error;
      throw error;
    }
  }

  async #commandFor(step: Step): Promise<Command> {
    step.cancellation?.throwIfCancelled();
    if (this.isSessionStale) await this.#takeInChanges({ verb: '', changesSession: true });
    const command = await this.commands.commandFor(step);
    if (this.#wire.failure) throw lostError(this.#wire.failure, false);
    if (step.cancellation?.reason && typeof command === 'object' && 'prepared' in command) command.prepared.close();
    step.cancellation?.throwIfCancelled();
    return command;
  }

  /** After a statement that may have done anything, even if it failed half way. Escaping depends on it. */
  async #takeInChanges({ verb, changesSession }: Pick<Plan, 'verb' | 'changesSession'>): Promise<void> {
    if (!isSavepointVerb(verb)) noteSchemaChange();
    if (!changesSession) return;
    try {
      this.session = await this.guarded(readSession(this.#wire));
      this.isSessionStale = false;
    } catch (error) {
      this.#wire.destroy(error as DriverError);
      throw error;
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
    if (plan.kind === 'other') await this.#takeInChanges(plan).catch(() => undefined);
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
