import { setTimeout as sleep } from 'node:timers/promises';
import type { Cancellation, SqlValue, TybatisError } from 'tybatis/extend';
import type { SignedIn } from './connect.js';
import { lostError, serverError, spoiltError, states } from './errors.js';
import type { Server } from './options.js';
import type { Field, Protocol, ServerError } from './protocol.js';

/** All that the server answered to one flight of messages. */
export class Reply {
  fields: readonly Field[] | undefined;
  parameterTypes: readonly number[] = [];
  /** Cells are text until a layout converts them. */
  readonly rows: unknown[][] = [];
  /** One for each command that completed, such as `UPDATE 3`. */
  readonly tags: string[] = [];
  parses = 0;
  binds = 0;
  /** About how many bytes the rows took. */
  size = 0;
  hasMoreRows = false;
  error: ServerError | undefined;
  cancelledBy: TybatisError | undefined;
}

/** Writes messages that end with one Sync, or one simple query. */
export type Flight = (protocol: Protocol) => void;

const repeatCancelMs = 100;

/** A connection on which one flight at a time is sent and answered. */
export class Wire {
  /** As the server last said: idle, in a transaction, or in one that has failed. */
  status: 'I' | 'T' | 'E' = 'I';
  failure: ServerError | undefined;
  /** What a COPY FROM STDIN in the next flight reads. */
  input: Buffer | undefined;
  readonly #connection: SignedIn;
  readonly #protocol: Protocol;
  readonly #cancelTimeoutMs: number;
  readonly #tidyTimeoutMs: number;
  readonly #closed: Promise<unknown>;
  #reply = new Reply();
  #done: ((reply: Reply) => void) | undefined;
  /** The failure that spoilt the transaction. */
  #spoiltBy: TybatisError | undefined;

  constructor(connection: SignedIn, { cancelTimeoutMs, acquireTimeoutMs }: Server) {
    const { protocol } = connection;
    this.#connection = connection;
    this.#protocol = protocol;
    this.#cancelTimeoutMs = cancelTimeoutMs;
    this.#tidyTimeoutMs = Math.max(cancelTimeoutMs, acquireTimeoutMs);
    protocol.removeAllListeners();
    this.#closed = new Promise((resolve) => protocol.on('end', resolve));
    protocol
      .on('dataRow', ({ fields, length }: { fields: unknown[]; length: number }) => {
        this.#reply.rows.push(fields);
        this.#reply.size += length;
      })
      .on('parseComplete', () => (this.#reply.parses += 1))
      .on('bindComplete', () => (this.#reply.binds += 1))
      .on('rowDescription', ({ fields }: { fields: Field[] }) => (this.#reply.fields = fields))
      .on(
        'parameterDescription',
        (message: { dataTypeIDs: number[] }) => (this.#reply.parameterTypes = message.dataTypeIDs),
      )
      .on('commandComplete', ({ text }: { text: string }) => this.#reply.tags.push(text))
      .on('portalSuspended', () => (this.#reply.hasMoreRows = true))
      .on('copyInResponse', () => this.#sendInput())
      .on('errorMessage', (error: ServerError) => (this.#done ? (this.#reply.error = error) : this.destroy(error)))
      .on('readyForQuery', ({ status }: { status: Wire['status'] }) => {
        this.status = status;
        if (status !== 'E') this.#spoiltBy = undefined;
        this.#finish();
      })
      .on('error', (error: Error) => this.destroy(error))
      .on('end', () => this.destroy());
  }

  get isBusy(): boolean {
    return this.#done !== undefined;
  }

  /** Calls `done` once, and never at once. By then no request to cancel is on its way. */
  send(flight: Flight, cancellation: Cancellation | undefined, done: (reply: Reply) => void): void {
    const reply = (this.#reply = new Reply());
    reply.error = this.failure ?? cancellation?.reason;
    if (reply.error) {
      reply.cancelledBy = cancellation?.reason;
      process.nextTick(done, reply);
      return;
    }
    this.#done = done;
    if (cancellation) {
      cancellation.onCancel = (reason): void => {
        if (this.#reply !== reply) return;
        reply.cancelledBy = reason;
        void this.interrupt();
      };
    }
    const { stream } = this.#protocol;
    stream.cork();
    try {
      flight(this.#protocol);
    } catch (error) {
      // Part of the flight may be written.
      process.nextTick(() => this.destroy(error as Error));
    }
    stream.uncork();
  }

  /** Never fails: the reply has any error. */
  exchange(flight: Flight, cancellation?: Cancellation): Promise<Reply> {
    return new Promise((resolve) => this.send(flight, cancellation, resolve));
  }

  /** Runs SQL without values, and throws its failure. */
  async command(sql: string, cancellation?: Cancellation, mayCommit = false): Promise<Reply> {
    const wasAlive = !this.failure;
    const reply = await this.exchange((protocol) => protocol.query(sql), cancellation);
    if (reply.error) throw this.errorOf(reply, [], mayCommit && wasAlive);
    return reply;
  }

  /** For SQL or a flight that tidies up. The connection is dropped unless that succeeds in time. */
  async insist(work: string | Flight, timeoutMs = this.#tidyTimeoutMs): Promise<Reply> {
    const deadline = setTimeout(
      () => this.destroy(new Error(`the server did not answer in ${timeoutMs} ms`)),
      timeoutMs,
    );
    const reply = await this.exchange(typeof work === 'string' ? (protocol): void => protocol.query(work) : work);
    clearTimeout(deadline);
    if (reply.error) this.destroy(reply.error);
    return reply;
  }

  /** The error of a reply that has one. `mayCommit`: the flight may have stored something for good. */
  errorOf(reply: Reply, values: readonly SqlValue[], mayCommit: boolean): TybatisError {
    const { cancelledBy } = reply;
    const error: ServerError = reply.error ?? new Error('the statement failed');
    if (cancelledBy && error === cancelledBy) return cancelledBy;
    if (this.failure) return cancelledBy && !mayCommit ? cancelledBy : lostError(this.failure, mayCommit);
    if (error.code === states.inFailedTransaction)
      return spoiltError('the transaction takes only a rollback', this.#spoiltBy);
    const failure = cancelledBy && error.code === states.cancelled ? cancelledBy : serverError(error, values);
    if (this.status === 'E') this.#spoiltBy ??= failure;
    return failure;
  }

  /** Call before a COMMIT. Gives what to throw if the server answers it with ROLLBACK. */
  refusedCommit(): () => TybatisError {
    const cause = this.#spoiltBy;
    return () => spoiltError('the transaction was rolled back and not committed', cause);
  }

  destroy(cause: Error = new Error('the server closed the connection')): void {
    // A server that ends a session says why first.
    this.failure ??= (this.isBusy ? this.#reply.error : undefined) ?? cause;
    this.status = 'I';
    this.#protocol.stream.destroy();
    if (this.isBusy) this.#reply.error ??= this.failure;
    this.#finish();
  }

  /** Never fails. The server would finish a running statement, and commit it, if the connection only closed. */
  async close(): Promise<void> {
    if (this.isBusy) await this.interrupt();
    if (this.failure || this.isBusy) {
      this.destroy();
      return;
    }
    this.failure = new Error('the connection was closed');
    this.status = 'I';
    this.#protocol.end();
    const deadline = setTimeout(() => this.destroy(), this.#cancelTimeoutMs);
    await this.#closed;
    clearTimeout(deadline);
  }

  #finish(): void {
    const done = this.#done;
    this.#done = undefined;
    done?.(this.#reply);
  }

  #sendInput(): void {
    const { input } = this;
    this.input = undefined;
    if (!input) {
      this.#protocol.sendCopyFail('there is no data to read');
      return;
    }
    for (let at = 0; at < input.length; at += 2 ** 20)
      this.#protocol.sendCopyFromChunk(input.subarray(at, at + 2 ** 20));
    this.#protocol.endCopyFrom();
  }

  /** Stops the running flight, and holds its reply back until no request is left that could hit the next. */
  async interrupt(): Promise<void> {
    const [done, reply] = [this.#done, this.#reply];
    if (!done) return;
    const hasEnded = new Promise<boolean>((resolve) => (this.#done = (): void => resolve(true)));
    const giveUp = (): void =>
      this.destroy(new Error(`the server did not stop the statement in ${this.#cancelTimeoutMs} ms`));
    const deadline = setTimeout(giveUp, this.#cancelTimeoutMs);
    let areAllPassedOn = true;
    // A request that overtakes its statement does nothing, so it is repeated.
    do areAllPassedOn = (await this.#connection.requestCancel()) && areAllPassedOn;
    while (!(await Promise.race([hasEnded, sleep(repeatCancelMs, false, { ref: false })])));
    clearTimeout(deadline);
    if (!areAllPassedOn) this.destroy(new Error('a request to cancel went unanswered'));
    done(reply);
  }
}
