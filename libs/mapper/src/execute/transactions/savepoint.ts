import { ignore } from './held-connection.js';
import type { Transaction } from './transaction.js';

/** A point that a transaction can go back to. */
export class Savepoint {
  readonly #transaction: Transaction;
  readonly #name: string;

  /** Only one savepoint is open at each depth, so the depth will do as its name. */
  static async set(transaction: Transaction, depth: number): Promise<Savepoint> {
    const name = `tybatis_${depth}`;
    await transaction.command(`savepoint ${name}`);
    return new Savepoint(transaction, name);
  }

  private constructor(transaction: Transaction, name: string) {
    this.#transaction = transaction;
    this.#name = name;
  }

  /** Never fails: a savepoint that cannot be rolled back to fails the whole transaction. */
  async rollBack(): Promise<void> {
    const transaction = this.#transaction;
    if (!transaction.isOpen) return;
    try {
      await transaction.closeCursor();
      await transaction.command(`rollback to savepoint ${this.#name}`);
    } catch (error) {
      transaction.fail(error);
    }
    transaction.cacheUnit.discardReads();
    transaction.clearSessionCache();
  }

  /** Each savepoint left open slows the statements after it. It may be gone already, as DDL takes it along. */
  async release(): Promise<void> {
    await this.#transaction.command(`release savepoint ${this.#name}`).catch(ignore);
  }
}
