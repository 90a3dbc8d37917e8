import type { ResultSet } from 'tybatis/extend';
import type { FieldPacket } from 'mysql2';
import type { DriverError } from './errors.js';
import type { Command, Wire } from './wire.js';

/** Takes a query's rows off the wire, at most one network read ahead of its caller. */
export class RowReader {
  /** Resolves when the wire is free again, or dead. */
  readonly ended: Promise<void>;
  readonly #wire: Wire;
  #fields: readonly FieldPacket[] | undefined;
  #rows: unknown[][] = [];
  #error: DriverError | undefined;
  #hasEnded = false;
  #isDiscarding = false;
  #wake: (() => void) | undefined;

  constructor(wire: Wire, command: Command) {
    this.#wire = wire;
    this.ended = new Promise((resolve) => {
      const end = (error?: DriverError): void => {
        if (this.#hasEnded) return;
        this.#error ??= error;
        this.#hasEnded = true;
        wire.onFailure = undefined;
        this.#wake?.();
        resolve();
      };
      // When the socket dies, mysql2 tells only the connection.
      wire.onFailure = end;
      wire
        .stream(command)
        .on('fields', this.#takeFields)
        .on('result', this.#takeRow)
        .on('end', end)
        .on('error', (error: DriverError) => {
          wire.noteError(error);
          end(error);
        });
    });
  }

  get hasFailed(): boolean {
    return this.#error !== undefined;
  }

  async fields(): Promise<readonly FieldPacket[]> {
    while (!this.#fields && !this.#hasEnded) await this.#more();
    if (!this.#fields && this.#error) throw this.#error;
    return this.#fields ?? [];
  }

  async read(): Promise<ResultSet['rows'] | undefined> {
    while (this.#rows.length === 0 && !this.#hasEnded) await this.#more();
    const rows = this.#rows;
    this.#rows = [];
    if (rows.length > 0) return rows;
    if (this.#error) throw this.#error;
    return undefined;
  }

  /** Lets the remaining rows run out unread. */
  discard(): void {
    this.#isDiscarding = true;
    this.#rows = [];
    this.#wire.resume();
  }

  #more(): Promise<void> {
    return new Promise((resolve) => {
      this.#wake = resolve;
      this.#wire.resume();
    });
  }

  readonly #takeFields = (fields: unknown): void => {
    this.#fields ??= fields as FieldPacket[] | undefined;
    this.#wake?.();
  };

  readonly #takeRow = (row: unknown): void => {
    if (this.#isDiscarding || !Array.isArray(row)) return;
    if (this.#rows.push(row) === 1) process.nextTick(this.#endChunk);
  };

  readonly #endChunk = (): void => {
    if (!this.#hasEnded && !this.#isDiscarding) this.#wire.pause();
    this.#wake?.();
  };
}
