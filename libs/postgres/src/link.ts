import {
  bufferedStream,
  checkValueCount,
  outcomeOf,
  postgresDialect,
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
} from 'tybatis/extend';
import { signIn } from './connect.js';
import { openCursor } from './cursor.js';
import { zoneSetting } from './date-times.js';
import { describe } from './describe.js';
import { connectionError } from './errors.js';
import { resultSetOf, type Layouts } from './layouts.js';
import type { Server } from './options.js';
import { joinedOutcome, outcomeOfCall, outcomeOfResult, returningClause, type Outputs } from './outcomes.js';
import { bind } from './parameters.js';
import { refuseNul, type Plan, type Planner } from './plans.js';
import { Runner, type Step } from './runner.js';
import { schemaVersion } from './typing.js';
import { Wire } from './wire.js';

/** What the links to one server share. */
export interface Shared {
  readonly server: Server;
  readonly planner: Planner;
  readonly layouts: Layouts;
}

const healthCheckMs = 1000;

/** Only settings that PgBouncer follows from one of its connections to the next. */
function sessionSql({ zone }: Server): string {
  return `set timezone = '${zoneSetting(zone)}'; set datestyle = ISO; set standard_conforming_strings = on`;
}

function outputsOf({ firstValue, roles }: Plan, { outputs = [] }: SqlRequest): Outputs {
  return outputs.filter(({ index }) => index >= firstValue && index < firstValue + roles.length);
}

export class PostgresLink implements Link {
  readonly #wire: Wire;
  readonly #shared: Shared;
  readonly #runner: Runner;
  #isTainted = false;
  /** A routine has run, and what it set must not reach the next borrower. */
  #needsReset = false;
  /** The open transaction has run DDL, which others see at its commit and which a rollback undoes. */
  #hasChangedSchema = false;

  static async open(shared: Shared): Promise<PostgresLink> {
    const { server } = shared;
    try {
      const connection = await signIn(server);
      const wire = new Wire(connection, server);
      const { rows } = await wire.insist(`${sessionSql(server)}; select pg_backend_pid()`, server.connectTimeoutMs);
      if (wire.failure) throw wire.failure;
      // A pooler makes up a process id of its own, and may give each transaction another session.
      const keepsStatements = server.prepare && Number(rows[0]?.[0]) === connection.processId;
      return new PostgresLink(wire, shared, keepsStatements ? server.maxPreparedStatements : 0);
    } catch (error) {
      throw connectionError(server.address, error as Error);
    }
  }

  private constructor(wire: Wire, shared: Shared, keptStatements: number) {
    this.#wire = wire;
    this.#shared = shared;
    this.#runner = new Runner(wire, shared.layouts, keptStatements);
  }

  get inTransaction(): boolean {
    return this.#wire.status !== 'I';
  }

  get isAlive(): boolean {
    return this.#wire.failure === undefined;
  }

  get failure(): Error | undefined {
    return this.#wire.failure;
  }

  get isReusable(): boolean {
    return this.isAlive && !this.#isTainted;
  }

  /** As `execute`. A lone statement that is prepared already, which most are, costs no promise here. */
  run(request: SqlRequest, cancellation: Cancellation | undefined, done: Callback<SqlOutcome>): void {
    const fail = (error: unknown): void => done(error as Error, undefined);
    const succeed = (outcome: SqlOutcome): void => done(undefined, outcome);
    try {
      const call = request.isWhole ? undefined : this.#plan(request);
      const plan = call?.statements.length === 1 ? call.statements[0] : undefined;
      const isPlain = plan && plan.kind !== 'other' && !plan.runsCode && !plan.changesSession && !request.outputs;
      if (isPlain && this.isAlive && !this.#awaitsTidying) {
        const isSent = this.#runner.runPrepared(
          this.#stepOf(plan, request, cancellation),
          (result) => succeed(outcomeOfResult(plan, request, result)),
          (recovery) => void recovery.then((result) => outcomeOfResult(plan, request, result)).then(succeed, fail),
        );
        if (isSent) return;
      }
      (call ? this.#runCall(call, request, cancellation) : this.#runVerbatim(request, cancellation)).then(
        succeed,
        fail,
      );
    } catch (error) {
      process.nextTick(fail, error);
    }
  }

  execute(request: SqlRequest, cancellation: Cancellation | undefined): Promise<SqlOutcome> {
    return new Promise((resolve, reject) => {
      this.run(request, cancellation, (error, outcome) => (error ? reject(error) : resolve(outcome)));
    });
  }

  async stream(request: SqlRequest, cancellation: Cancellation | undefined): Promise<RowStream> {
    const [plan, second] = this.#plan(request).statements;
    if (second || plan.kind !== 'read') return bufferedStream(await this.execute(request, cancellation));
    await this.#tidy();
    this.#noteEffects(plan);
    return openCursor(this.#wire, this.#runner, this.#stepOf(plan, request, cancellation));
  }

  async describe(sql: string): Promise<readonly Column[]> {
    await this.#tidy();
    const described = [];
    for (const plan of this.#shared.planner.plan(sql).statements)
      described.push(await describe(this.#wire, this.#runner, plan));
    return described.find(({ length }) => length > 0) ?? [];
  }

  async begin({ isolation, readOnly }: BeginOptions, cancellation: Cancellation | undefined): Promise<void> {
    if (this.#awaitsTidying) await this.#tidy();
    const sql = `begin${isolation ? ` isolation level ${isolation.replace('_', ' ')}` : ''}${readOnly ? ' read only' : ''}`;
    await this.#wire.command(sql, cancellation);
    this.#runner.unusedBegin = sql;
  }

  async commit(cancellation: Cancellation | undefined): Promise<void> {
    const refusal = this.#wire.refusedCommit();
    const { tags } = await this.#wire.command('commit', cancellation, true).finally(() => this.#noteEnding());
    if (tags[0] !== 'COMMIT') throw refusal();
  }

  async rollback(): Promise<void> {
    await this.#wire.insist('rollback');
    this.#noteEnding();
  }

  async answers(): Promise<boolean> {
    await this.#wire.insist('', healthCheckMs);
    return this.isAlive;
  }

  close(): Promise<void> {
    return this.#wire.close();
  }

  get #awaitsTidying(): boolean {
    return this.#needsReset && !this.inTransaction;
  }

  async #tidy(): Promise<void> {
    if (!this.#awaitsTidying) return;
    this.#needsReset = false;
    await this.#wire.insist(`reset session authorization; reset role; reset all; ${sessionSql(this.#shared.server)}`);
  }

  #noteEnding(): void {
    this.#runner.unusedBegin = undefined;
    if (this.#hasChangedSchema) schemaVersion.moveOn();
    this.#hasChangedSchema &&= this.inTransaction;
  }

  #plan({ sql, values }: SqlRequest): CallPlan<Plan> {
    const call = this.#shared.planner.plan(sql);
    checkValueCount(call.placeholders, values);
    return call;
  }

  #stepOf(plan: Plan, request: SqlRequest, cancellation: Cancellation | undefined): Step {
    const { firstValue, roles } = plan;
    const { values: all, isTentative } = request;
    const values = all.length === roles.length ? all : all.slice(firstValue, firstValue + roles.length);
    const outs =
      request.outputs &&
      new Set(request.outputs.flatMap(({ index, mode }) => (mode === 'OUT' ? index - firstValue : [])));
    const { parameters, kinds } = bind(values, roles, this.#shared.server.zone, outs);
    return { plan, values, parameters, kinds, suffix: returningClause(plan, request), cancellation, isTentative };
  }

  /** Nothing reads the statement, so nothing is known of what it did to the session or the schema. */
  async #runVerbatim({ sql, input }: SqlRequest, cancellation: Cancellation | undefined): Promise<SqlOutcome> {
    refuseNul(sql);
    this.#isTainted = this.#hasChangedSchema = true;
    this.#wire.input = input === undefined ? undefined : Buffer.from(input);
    await this.#wire.command(sql, cancellation, !this.inTransaction).finally(() => this.#noteEnding());
    return outcomeOf([], 0);
  }

  /** As under JDBC, several statements take effect together. A cursor lives only as long as its transaction. */
  async #runCall(
    { statements }: CallPlan<Plan>,
    request: SqlRequest,
    cancellation: Cancellation | undefined,
  ): Promise<SqlOutcome> {
    const steps = statements.map((plan) => this.#stepOf(plan, request, cancellation));
    const areSeveralPlain = steps.length > 1 && statements.every(({ kind }) => kind !== 'other');
    const needsTransaction =
      !this.inTransaction && (areSeveralPlain || request.outputs?.some(({ isCursor }) => isCursor));
    await (needsTransaction ? this.begin({}, cancellation) : this.#tidy());
    try {
      const parts: [Plan, SqlOutcome][] = [];
      for (const step of steps) parts.push([step.plan, await this.#runStep(step, request)]);
      if (needsTransaction) await this.commit(cancellation);
      return parts.length === 1 && parts[0] ? parts[0][1] : joinedOutcome(parts);
    } finally {
      if (needsTransaction && this.#wire.status !== 'I') await this.rollback();
    }
  }

  #noteEffects(plan: Plan): void {
    this.#isTainted ||= plan.changesSession;
    this.#needsReset ||= plan.runsCode;
    this.#hasChangedSchema ||= plan.outdates === 'all';
    if (plan.outdates === 'own') this.#runner.statements.dropAll();
  }

  async #runStep(step: Step, request: SqlRequest): Promise<SqlOutcome> {
    const { plan, cancellation } = step;
    this.#noteEffects(plan);
    const refusal = this.#wire.refusedCommit();
    const result = await this.#runner.run(step).finally(() => plan.kind === 'other' && this.#noteEnding());
    if (plan.isCommit && result.tag === 'ROLLBACK') throw refusal();
    const outputs = outputsOf(plan, request);
    if (outputs.length === 0) return outcomeOfResult(plan, request, result);
    return outcomeOfCall(outputs, result, (name) => this.#fetchAll(name, cancellation));
  }

  async #fetchAll(cursor: string, cancellation: Cancellation | undefined): Promise<ResultSet> {
    const name = postgresDialect.quoteName(cursor);
    const { fields = [], rows } = await this.#wire.command(`fetch all from ${name}; close ${name}`, cancellation);
    return resultSetOf(await this.#shared.layouts.of(fields, this.#wire), rows);
  }
}
