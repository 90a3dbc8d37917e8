import type { ReplyLayout } from './layouts.js';
import type { Protocol } from './protocol.js';
import type { Typing } from './typing.js';

export interface Prepared {
  readonly name: string;
  /** Undefined if it gives no rows. The server refuses to run it once its columns have changed. */
  readonly layout: ReplyLayout | undefined;
  readonly expiresAt: number;
}

/** The server never infers a parameter's type again, though another process may have changed its column. */
const lifetimeMs = 60_000;
/** A parsed statement takes the server many times the room of its text. */
const mostCharacters = 500_000;

/** The statements that one connection keeps on the server. The oldest make way. */
export class PreparedStatements {
  readonly #limit: number;
  readonly #kept = new Map<Typing, Prepared>();
  #toClose: string[] = [];
  #characters = 0;
  #named = 0;

  /** With a limit of 0, every statement is the unnamed one. */
  constructor(limit: number) {
    this.#limit = limit;
  }

  find(typing: Typing): Prepared | undefined {
    const prepared = this.#kept.get(typing);
    if (!prepared || performance.now() < prepared.expiresAt) return prepared;
    this.drop(typing);
    return undefined;
  }

  /** Empty for a statement that is not to be kept. Pass any other to `keep` or `close`. */
  newName({ text }: Typing): string {
    return this.#limit === 0 || text.length > mostCharacters / 2 ? '' : `tybatis_${(this.#named += 1)}`;
  }

  keep(typing: Typing, name: string, layout: ReplyLayout | undefined): void {
    if (name === '') return;
    this.#characters += typing.text.length;
    for (const oldest of this.#kept.keys()) {
      if (this.#kept.size < this.#limit && this.#characters <= mostCharacters) break;
      this.drop(oldest);
    }
    this.#kept.set(typing, { name, layout, expiresAt: performance.now() + lifetimeMs });
  }

  close(name: string): void {
    if (name !== '') this.#toClose.push(name);
  }

  drop(typing: Typing): void {
    const prepared = this.#kept.get(typing);
    if (!prepared) return;
    this.#kept.delete(typing);
    this.#characters -= typing.text.length;
    this.close(prepared.name);
  }

  dropAll(): void {
    for (const typing of this.#kept.keys()) this.drop(typing);
  }

  /** Goes first in any flight that parses. */
  writeCloses(protocol: Protocol): void {
    for (const name of this.#toClose) protocol.close({ type: 'S', name });
    this.#toClose = [];
  }
}
