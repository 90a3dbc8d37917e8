import { readSql, type Connection, type Dialect, type SqlStatement } from '@tybatis/mapper/tooling';
import { bufferedStream, outcomeOf, TybatisError } from 'tybatis/extend';
import type { BeginOptions, Column, RowStream, SqlOutcome, SqlRequest } from 'tybatis/extend';
import type { Journal, Mark } from './journal.js';
import type { SharedConnection } from './shared-connection.js';

/** A transaction of the code under test. */
interface Emulated {
  readonly isReadOnly: boolean;
  /** Its savepoints by name, oldest first. The first has no name, and is its beginning. */
  readonly marks: { readonly name?: string; readonly mark: Mark }[];
  /** What the database answers every statement with after a failure, if it does. */
  refusal?: unknown;
}

const savepointVerbs = ['savepoint', 'release', 'rollback'];
/** Where DDL commits, so do many other statements. These are the ones that do not, and CALL, which need not. */
const harmlessVerbs = ['call', 'set', 'signal', 'use', 'prepare', 'execute', 'deallocate', 'create', 'drop'];

function wouldEndTheTest(statement: SqlStatement, dialect: Dialect): boolean {
  if (statement.transactionControl) return true;
  if (statement.kind !== 'other' || dialect.endingCounters === undefined) return false;
  return statement.changesSchema || ![...harmlessVerbs, ...savepointVerbs].includes(statement.verb);
}

/** Behaves as a connection of its own, with transactions and savepoints, on the connection that the test shares. */
export class SandboxConnection implements Connection {
  readonly failure = undefined;
  readonly #shared: SharedConnection;
  #transaction: Emulated | undefined;

  constructor(shared: SharedConnection) {
    this.#shared = shared;
  }

  get inTransaction(): boolean {
    return this.#transaction !== undefined;
  }

  async execute(request: SqlRequest): Promise<SqlOutcome> {
    const { dialect } = this.#shared;
    const transaction = this.#transaction;
    const { statements } = readSql(request.sql, dialect);
    const ending = statements.find((statement) => wouldEndTheTest(statement, dialect));
    if (ending) {
      const reason = `${ending.verb.toUpperCase()} would end the test's transaction; run it outside one, as in beforeAll`;
      throw new TybatisError('TRANSACTION_FORBIDDEN', reason);
    }
    const [first] = statements;
    if (transaction && first && statements.length === 1 && savepointVerbs.includes(first.verb)) {
      await this.#shared.use(transaction, ({ journal }) => this.#useSavepoint(transaction, first, journal));
      return outcomeOf([], 0);
    }
    if (!transaction) return await this.#shared.use(undefined, ({ journal }) => journal.send(undefined, request));
    if (transaction.refusal) throw transaction.refusal as Error;
    if (transaction.isReadOnly && statements.some(({ kind, changesSchema }) => kind === 'write' || changesSchema))
      throw new TybatisError('READ_ONLY', 'a read-only transaction cannot write');
    return await this.#shared.use(transaction, ({ journal }) =>
      journal.send(transaction, request, (refusal) => (transaction.refusal = refusal)),
    );
  }

  /** Reads all rows at once, or the loop over them could send nothing. */
  async stream(request: SqlRequest): Promise<RowStream> {
    return bufferedStream(await this.execute(request));
  }

  describe(sql: string): Promise<readonly Column[]> {
    return this.#shared.use(undefined, ({ connection }) => connection.describe(sql));
  }

  async begin({ readOnly }: BeginOptions): Promise<void> {
    const transaction: Emulated = { isReadOnly: readOnly === true, marks: [] };
    try {
      transaction.marks.push({ mark: await this.#shared.use(transaction, ({ journal }) => journal.mark(transaction)) });
    } catch (error) {
      this.#shared.leave(transaction);
      throw error;
    }
    this.#transaction = transaction;
  }

  async commit(): Promise<void> {
    const cause = this.#transaction?.refusal;
    await this.#end(cause === undefined);
    if (cause === undefined) return;
    throw new TybatisError('TRANSACTION_ROLLED_BACK', 'the database rolled the transaction back', { cause });
  }

  rollback(): Promise<void> {
    return this.#end(false);
  }

  release(): void {
    // The journal keeps a failure, and the end of the test reports it.
    this.rollback().catch(() => undefined);
  }

  async #end(isKept: boolean): Promise<void> {
    const transaction = this.#transaction;
    const beginning = transaction?.marks[0]?.mark;
    if (!beginning) return;
    this.#transaction = undefined;
    await this.#shared.use(transaction, async ({ journal }) => {
      this.#shared.leave(transaction);
      if (!isKept) await journal.undo(beginning);
      await journal.end(transaction);
    });
  }

  /** Two transactions may give their savepoints the same name, so the server never sees those names. */
  async #useSavepoint(transaction: Emulated, { verb, list }: SqlStatement, journal: Journal): Promise<void> {
    const { marks, refusal } = transaction;
    const name = list.nameAt(list.tokens.length - 1).toLowerCase();
    if (refusal && verb !== 'rollback') throw refusal as Error;
    if (verb === 'savepoint') return void marks.push({ name, mark: await journal.mark(transaction) });
    const at = marks.findLastIndex((each) => each.name === name);
    const mark = marks[at]?.mark;
    if (!mark) throw new TybatisError('SQL_FAILED', `there is no savepoint ${name}`);
    marks.length = verb === 'release' ? at : at + 1;
    if (verb === 'release') return;
    await journal.undo(mark);
    transaction.refusal = undefined;
  }
}
