import type { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';

/** One column of a result, as the server describes it. */
export interface Field {
  readonly name: string;
  readonly tableID: number;
  readonly columnID: number;
  readonly dataTypeID: number;
  readonly dataTypeModifier: number;
}

/** A value as it is sent: text, or the bytes of a bytea. */
export type Parameter = string | Buffer | null;

/** An error that the server sent. Those of the network have a `code` too, but no `severity`. */
export interface ServerError extends Error {
  code?: string;
  severity?: string;
  position?: string;
  routine?: string;
  detail?: string;
  hint?: string;
  where?: string;
  internalQuery?: string;
}

/** pg's `Connection`, which writes the protocol's messages and emits those that it reads. Its published types lag. */
export interface Protocol extends EventEmitter {
  readonly stream: Socket;
  connect(portOrPath: number | string, host?: string): void;
  requestSsl(): void;
  cancel(processId: number, secretKey: number): void;
  query(sql: string): void;
  parse(message: { name?: string; text: string; types?: readonly number[] }): void;
  bind(message: { portal?: string; statement?: string; values?: readonly Parameter[] }): void;
  describe(message: { type: 'S' | 'P'; name?: string }): void;
  execute(message?: { portal?: string; rows?: number }): void;
  close(message: { type: 'S' | 'P'; name: string }): void;
  sync(): void;
  sendCopyFromChunk(chunk: Buffer): void;
  endCopyFrom(): void;
  sendCopyFail(reason: string): void;
  end(): void;
}
