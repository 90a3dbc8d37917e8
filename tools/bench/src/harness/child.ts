import { fork, type ChildProcess, type ForkOptions } from 'node:child_process';
import { once } from 'node:events';

/** A Node process that answers messages one at a time. */
export class Child {
  readonly #name: string;
  readonly #process: ChildProcess;
  readonly #closed: Promise<unknown>;
  #errors = '';

  /** `output` is the file descriptor for what it prints. */
  constructor(name: string, program: string, { output, ...options }: ForkOptions & { output?: number } = {}) {
    this.#name = name;
    this.#process = fork(program, { execArgv: [], stdio: ['ignore', output ?? 'ignore', 'pipe', 'ipc'], ...options });
    this.#process.stderr?.on('data', (chunk: Buffer) => (this.#errors += chunk.toString()));
    this.#closed = once(this.#process, 'close');
  }

  async next<Message>(): Promise<Message> {
    const failure = this.#closed.then(() => Promise.reject(new Error(`${this.#name} failed:\n${this.#errors}`)));
    const messages = (await Promise.race([once(this.#process, 'message'), failure])) as [Message];
    return messages[0];
  }

  ask<Answer>(question: object): Promise<Answer> {
    // `next` reports a process that has ended.
    this.#process.send(question, () => undefined);
    return this.next();
  }

  async stop(): Promise<void> {
    this.#process.kill();
    await this.#closed;
  }
}
