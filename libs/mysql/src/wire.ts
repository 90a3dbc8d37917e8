import { connect, type Socket } from 'node:net';
import { TybatisError } from 'tybatis/extend';
import mysql2, {
  type Connection,
  type ConnectionOptions,
  type FieldPacket,
  type PrepareStatementInfo,
  type Query,
} from 'mysql2';
import { connectionAdvice, isLastWord, type DriverError } from './errors.js';
import { adjustFields } from './fields.js';
import type { Server } from './options.js';
import { queryBytes } from './verbatim.js';

export interface Prepared extends PrepareStatementInfo {
  readonly columns: readonly FieldPacket[];
  readonly parameters: readonly FieldPacket[];
}

/** SQL with its values written in, or a prepared statement and its parameters. That is closed once it has run. */
export type Command = string | Buffer | { readonly prepared: Prepared; readonly parameters: readonly unknown[] };

/** As mysql2 gives it: rows and their fields, a header, or a list of each for several results. */
export interface Reply {
  readonly result: unknown;
  readonly fields: readonly FieldPacket[] | readonly (readonly FieldPacket[] | undefined)[] | undefined;
}

export type OnReply = (error: DriverError | null, result?: unknown, fields?: Reply['fields']) => void;

const inTransactionFlag = 1;
const autoCommitFlag = 2;
const quitTimeoutMs = 500;

function openSocket({ socketPath, host, port }: Server): Socket {
  if (socketPath) return connect(socketPath);
  const socket = connect({ host, port, noDelay: true, keepAlive: true, keepAliveInitialDelay: 10_000 });
  // Given a socket to an IP address, Node would check the certificate against "localhost".
  return Object.assign(socket, { _host: host });
}

function driverOptions(server: Server, stream: Socket): ConnectionOptions {
  const { host, port, user, password, database, tls, allowPublicKeyRetrieval } = server;
  return {
    ...{ stream, host, port, user, password, allowPublicKeyRetrieval },
    ...(database && { database }),
    ...(server.socketPath && { socketPath: server.socketPath }),
    ...(tls && { ssl: tls.options }),
    connectTimeout: 0,
    flags: ['-LOCAL_FILES', ...(server.countsChangedRows ? ['-FOUND_ROWS'] : [])],
    rowsAsArray: true,
    supportBigNumbers: true,
    dateStrings: true,
    jsonStrings: true,
    timezone: 'Z',
  };
}

function promised(start: (onReply: OnReply) => void): Promise<Reply> {
  return new Promise((resolve, reject) => {
    start((error, result, fields) => {
      if (error) reject(error);
      else resolve({ result, fields });
    });
  });
}

/** One mysql2 connection, which takes one command at a time and always answers it, even when the socket dies. */
export class Wire {
  /** What ended the connection. */
  failure: DriverError | undefined;
  /** Set while rows are streamed, and told when the connection dies. */
  onFailure: ((error: DriverError) => void) | undefined;
  readonly #socket: Socket;
  readonly #connection: Connection & { readonly serverStatus: number };
  #onReply: OnReply | undefined;

  /** Connects and runs `setUp`, both within the server's `connectTimeoutMs`. */
  static async open<Result>(server: Server, setUp: (wire: Wire) => Promise<Result>): Promise<Result> {
    let wire: Wire | undefined;
    const deadline = setTimeout(() => {
      wire?.destroy(new Error(`no answer in ${server.connectTimeoutMs} ms`));
    }, server.connectTimeoutMs);
    try {
      wire = new Wire(server);
      return await setUp(wire);
    } catch (error) {
      wire?.destroy();
      if (server.tls?.isOptional && (error as DriverError).code === 'HANDSHAKE_NO_SSL_SUPPORT') {
        return await Wire.open({ ...server, tls: undefined }, setUp);
      }
      const reason = `cannot connect to ${server.address}: ${connectionAdvice(error as DriverError)}`;
      throw new TybatisError('CONNECTION_FAILED', reason, { cause: error });
    } finally {
      clearTimeout(deadline);
    }
  }

  private constructor(server: Server) {
    // mysql2 only half-closes a socket of its own, which stops nothing.
    this.#socket = openSocket(server);
    this.#connection = mysql2.createConnection(driverOptions(server, this.#socket)) as Connection & {
      serverStatus: number;
    };
    this.#connection.on('error', (error: DriverError) => {
      this.destroy(error);
    });
    this.#connection.on('end', () => {
      this.destroy(new Error('the server closed the connection'));
    });
  }

  get threadId(): number {
    return this.#connection.threadId;
  }

  get inTransaction(): boolean {
    return this.failure === undefined && (this.#connection.serverStatus & inTransactionFlag) !== 0;
  }

  get bytesRead(): number {
    return this.#socket.bytesRead;
  }

  get isBusy(): boolean {
    return this.#onReply !== undefined || this.onFailure !== undefined;
  }

  get autoCommits(): boolean {
    return (this.#connection.serverStatus & autoCommitFlag) !== 0;
  }

  execute(command: Command, onReply: OnReply): void {
    if (this.#expect(onReply)) this.#start(command, this.#reply);
  }

  send(command: Command): Promise<Reply> {
    return promised((onReply) => this.execute(command, onReply));
  }

  /** The reply to the command that is running, which its own callback then never gets. */
  takeOver(): Promise<Reply> {
    return promised((onReply) => this.#expect(onReply));
  }

  async firstRow(sql: string): Promise<readonly unknown[]> {
    return ((await this.send(sql)).result as unknown[][])[0] ?? [];
  }

  prepare(sql: string): Promise<Prepared> {
    return new Promise((resolve, reject) => {
      const onReply: OnReply = (error, prepared) => {
        if (error) reject(error);
        else resolve(prepared as Prepared);
      };
      if (this.#expect(onReply)) this.#connection.prepare(sql, this.#reply);
    });
  }

  /** Sends a command whose rows come as events. */
  stream(command: Command): Query {
    return this.#start(command);
  }

  pause(): void {
    this.#connection.pause();
  }

  resume(): void {
    if (!this.failure) this.#connection.resume();
  }

  /** Says goodbye first, so that the server logs no aborted connection. */
  async close(): Promise<void> {
    if (this.failure) return;
    this.failure = new Error('the connection was closed');
    await new Promise<void>((resolve) => {
      const deadline = setTimeout(resolve, quitTimeoutMs);
      this.#socket.once('close', () => {
        clearTimeout(deadline);
        resolve();
      });
      this.#connection.end();
    });
    this.destroy();
  }

  destroy(error: DriverError = new Error('the connection was closed')): void {
    this.failure ??= error;
    this.#connection.destroy();
    this.#socket.destroy();
    this.#answer(this.failure);
    this.onFailure?.(this.failure);
  }

  /** Ends the connection unless the error is only the server's refusal of one command. */
  noteError(error: DriverError): void {
    if (error.sqlMessage === undefined || isLastWord(error)) this.destroy(error);
  }

  #start(command: Command, onReply?: OnReply): Query {
    if (typeof command === 'string') return this.#connection.query(command, onReply).on('fields', adjustFields);
    if (Buffer.isBuffer(command)) return queryBytes(this.#connection, command, onReply);
    const query = command.prepared.execute(command.parameters, onReply);
    command.prepared.close();
    return query.on('fields', adjustFields);
  }

  #expect(onReply: OnReply): boolean {
    if (this.failure) onReply(this.failure);
    else this.#onReply = onReply;
    return !this.failure;
  }

  readonly #reply: OnReply = (error, result, fields) => {
    if (error) this.noteError(error);
    this.#answer(error, result, fields);
  };

  #answer(error: DriverError | null, result?: unknown, fields?: Reply['fields']): void {
    const onReply = this.#onReply;
    this.#onReply = undefined;
    onReply?.(error, result, fields);
  }
}
