import {
  bufferedStream,
  checkedValue,
  checkValueCount,
  executeEach,
  noKeys,
  outcomeOf,
  type BeginOptions,
  type Callback,
  type CallPlan,
  type Cancellation,
  type Column,
  type Link,
  type ResultSet,
  type RowStream,
  type SqlOutcome,
  type SqlRequest,
  type SqlValue,
} from 'tybatis/extend';
import type { FieldPacket } from 'mysql2';
import type { Layouts } from './columns.js';
import type { Step } from './commands.js';
import { keysInHeader } from './generated-keys.js';
import type { Server } from './options.js';
import type { Plan, Planner } from './plans.js';
import { readReply, type Header } from './replies.js';
import { Runner } from './runner.js';
import { startSession, type Session } from './session.js';
import { readSettings } from './session-settings.js';
import { noteSchemaChange } from './wide-numbers.js';
import { Wire } from './wire.js';

/** What the links to one server share. */
export interface LinkContext {
  readonly server: Server;
  readonly planner: Planner;
  readonly layouts: Layouts;
}

const healthCheckMs = 1000;
/** Any other statement that is no plain read or write may run a procedure. */
const runsNoCode = ['savepoint', 'release', 'rollback', 'commit', 'set', 'create', 'alter', 'drop'];

function stepOf(plan: Plan, values: readonly SqlValue[], { wantsKeys }: SqlRequest, cancellation?: Cancellation): Step {
  return { plan, values, wantsKeys, cancellation };
}

function settle(outcome: Promise<SqlOutcome>, done: Callback<SqlOutcome>): void {
  outcome.then(
    (value) => done(undefined, value),
    (error: unknown) => done(error as Error, undefined),
  );
}

export class MysqlLink implements Link {
  readonly #wire: Wire;
  readonly #context: LinkContext;
  readonly #runner: Runner;
  #isTainted = false;
  /** From before the first procedure ran. */
  #firstSettings: string | undefined;

  static open(context: LinkContext): Promise<MysqlLink> {
    return Wire.open(
      context.server,
      async (wire) => new MysqlLink(wire, context, await startSession(wire, context.server)),
    );
  }

  private constructor(wire: Wire, context: LinkContext, session: Session) {
    this.#wire = wire;
    this.#context = context;
    this.#runner = new Runner(wire, context.server, context.layouts, session);
  }

  get inTransaction(): boolean {
    return this.#wire.inTransaction;
  }

  get isAlive(): boolean {
    return this.#wire.failure === undefined;
  }

  get failure(): Error | undefined {
    return this.#wire.failure;
  }

  get isReusable(): boolean {
    return this.isAlive && !this.#isTainted && this.#wire.autoCommits;
  }

  /** As `execute`. A lone statement that goes as plain text, which most are, costs no promise here. */
  run(request: SqlRequest, cancellation: Cancellation | undefined, done: Callback<SqlOutcome>): void {
    if (request.isWhole) {
      settle(this.#runVerbatim(request), done);
      return;
    }
    try {
      const call = this.#plan(request);
      const isSimple = call.statements.length === 1 && !request.outputs?.length;
      if (!isSimple || !this.#runAtOnce(call.statements[0], request, cancellation, done)) {
        const run = (): Promise<SqlOutcome> => this.#runCall(call, request, cancellation);
        const runsCode = call.statements.some(({ kind, verb }) => kind === 'other' && !runsNoCode.includes(verb));
        settle(runsCode && !this.#isTainted ? this.#noticingSettings(run, cancellation) : run(), done);
      }
    } catch (error) {
      // A refusal that came at once would have the pool lend the link to each waiter in one deep recursion.
      process.nextTick(done, error);
    }
  }

  execute(request: SqlRequest, cancellation: Cancellation | undefined): Promise<SqlOutcome> {
    return new Promise((resolve, reject) => {
      this.run(request, cancellation, (error, outcome) => {
        if (error) reject(error);
        else resolve(outcome);
      });
    });
  }

  async stream(request: SqlRequest, cancellation: Cancellation | undefined): Promise<RowStream> {
    const [plan, second] = this.#plan(request).statements;
    if (second || plan.kind !== 'read') return bufferedStream(await this.execute(request, cancellation));
    return this.#runner.stream(stepOf(plan, request.values, request, cancellation));
  }

  async describe(sql: string): Promise<readonly Column[]> {
    let columns: readonly Column[] = [];
    for (const plan of this.#context.planner.plan({ sql }, this.#runner.session).statements) {
      const own = await this.#runner.describe(plan);
      if (columns.length === 0) columns = own;
    }
    return columns;
  }

  async begin({ isolation, readOnly }: BeginOptions, cancellation: Cancellation | undefined): Promise<void> {
    const stopWatching = this.#dropIfSilent(cancellation);
    try {
      if (isolation) await this.#command(`SET TRANSACTION ISOLATION LEVEL ${isolation.replace('_', ' ')}`);
      await this.#command(readOnly ? 'START TRANSACTION READ ONLY' : 'START TRANSACTION');
    } catch (error) {
      this.#isTainted = true;
      throw cancellation?.reason ?? error;
    } finally {
      stopWatching?.();
    }
  }

  async commit(cancellation: Cancellation | undefined): Promise<void> {
    const stopWatching = this.#dropIfSilent(cancellation);
    try {
      await this.#runner.guarded(this.#wire.send('COMMIT'), true);
    } finally {
      stopWatching?.();
    }
  }

  async rollback(): Promise<void> {
    await this.#within(this.#context.server.acquireTimeoutMs, 'ROLLBACK');
  }

  answers(): Promise<boolean> {
    return this.#within(healthCheckMs, 'do 0');
  }

  close(): Promise<void> {
    return this.#wire.isBusy ? this.#runner.abandon() : this.#wire.close();
  }

  /** Nothing reads the statement, so nothing is known of what it did to the session. */
  async #runVerbatim({ sql, encoding }: SqlRequest): Promise<SqlOutcome> {
    this.#isTainted = this.#runner.isSessionStale = true;
    await this.#runner.guarded(this.#wire.send(Buffer.from(sql, encoding)), true).finally(noteSchemaChange);
    return outcomeOf([], 0);
  }

  /** What a procedure sets stays set after it, and the next borrower must not inherit that. */
  async #noticingSettings(run: () => Promise<SqlOutcome>, cancellation: Cancellation | undefined): Promise<SqlOutcome> {
    const read = (): Promise<string | undefined> => readSettings(this.#wire).finally(this.#dropIfSilent(cancellation));
    this.#firstSettings ??= await read();
    try {
      return await run();
    } finally {
      const settings = await read();
      if (settings === undefined || settings !== this.#firstSettings)
        this.#isTainted = this.#runner.isSessionStale = true;
    }
  }

  #command(sql: string): Promise<unknown> {
    return this.#runner.guarded(this.#wire.send(sql));
  }

  /** Killing a COMMIT would leave its outcome in doubt, so a cancelled BEGIN or COMMIT gets a while to answer instead. */
  #dropIfSilent(cancellation: Cancellation | undefined): (() => void) | undefined {
    if (!cancellation) return undefined;
    let deadline: NodeJS.Timeout | undefined;
    cancellation.onCancel = (reason): void => {
      deadline = setTimeout(() => this.#wire.destroy(reason), this.#context.server.cancelTimeoutMs);
    };
    if (cancellation.reason) cancellation.onCancel(cancellation.reason);
    return () => clearTimeout(deadline);
  }

  /** Drops the connection unless the command succeeds in time. */
  async #within(timeoutMs: number, sql: string): Promise<boolean> {
    const drop = (): void => {
      this.#wire.destroy();
    };
    const deadline = setTimeout(drop, timeoutMs);
    await this.#wire.send(sql).catch(drop);
    clearTimeout(deadline);
    return this.isAlive;
  }

  #plan(request: SqlRequest): CallPlan<Plan> {
    const call = this.#context.planner.plan(request, this.#runner.session);
    checkValueCount(call.placeholders, request.values);
    return call;
  }

  #runAtOnce(
    plan: Plan,
    request: SqlRequest,
    cancellation: Cancellation | undefined,
    done: Callback<SqlOutcome>,
  ): boolean {
    const runner = this.#runner;
    const { values, wantsKeys } = request;
    const step = stepOf(plan, values, request, cancellation);
    const text =
      plan.kind !== 'other' && this.isAlive && !runner.isSessionStale ? runner.commands.atOnce(step) : undefined;
    if (text === undefined) return false;
    const { layouts } = this.#context;
    const wasInTransaction = this.#wire.inTransaction;
    if (cancellation) {
      cancellation.throwIfCancelled();
      cancellation.onCancel = (): void =>
        settle(runner.conclude(step, text, this.#wire.takeOver(), wasInTransaction), done);
    }
    this.#wire.execute(text, (error, result, fields) => {
      if (cancellation) cancellation.onCancel = undefined;
      if (error) {
        settle(runner.recover(step, text, error, wasInTransaction), done);
        return;
      }
      const keys = wantsKeys && plan.insert && !fields ? keysInHeader(plan.insert, result as Header) : noKeys;
      if (keys) done(undefined, readReply(layouts, plan, result, fields, keys));
      else settle(runner.finish(step, { result, fields }), done);
    });
    return true;
  }

  #runCall(call: CallPlan<Plan>, request: SqlRequest, cancellation: Cancellation | undefined): Promise<SqlOutcome> {
    if (request.outputs?.length) return this.#runWithOutputs(call, request, cancellation);
    if (call.statements.length > 1) return this.#runEach(call, request, cancellation);
    return this.#runStep(stepOf(call.statements[0], request.values, request, cancellation));
  }

  #runEach(
    { statements }: CallPlan<Plan>,
    request: SqlRequest,
    cancellation: Cancellation | undefined,
    variables?: Step['variables'],
  ): Promise<SqlOutcome> {
    return executeEach(statements, request.values, (plan, values) =>
      this.#runStep({ ...stepOf(plan, values, request, cancellation), variables }),
    );
  }

  #runStep(step: Step): Promise<SqlOutcome> {
    this.#isTainted ||= step.plan.changesSession;
    return this.#runner.run(step);
  }

  /** MariaDB never returns an OUT value bound as a parameter, so each passes through a user variable. */
  async #runWithOutputs(
    call: CallPlan<Plan>,
    request: SqlRequest,
    cancellation: Cancellation | undefined,
  ): Promise<SqlOutcome> {
    const { planner, layouts } = this.#context;
    const outputs = request.outputs ?? [];
    const variables = new Map(outputs.map(({ index }) => [index, `@tybatis_${index}`]));
    const sql = `set ${[...variables.values()].map((variable) => `${variable} = ?`).join(', ')}`;
    const values = outputs.map(({ index, mode }) =>
      mode === 'INOUT' ? checkedValue(request.values[index], undefined, index) : null,
    );
    await this.#runStep(
      stepOf(planner.plan({ sql }, this.#runner.session).statements[0], values, request, cancellation),
    );
    const outcome = await this.#runEach(call, request, cancellation, variables);
    const reading = this.#wire.send(`select ${[...variables.values()].join(', ')}`);
    const { result, fields } = await this.#runner.guarded(reading, !this.inTransaction);
    return {
      ...outcome,
      outputs: { columns: layouts.columnsOf(fields as FieldPacket[]), rows: result as ResultSet['rows'] },
    };
  }
}
