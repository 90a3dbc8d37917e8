import { messageOf } from 'tybatis/extend';
import type { OpenClient, RedisClient } from './open-client.js';
import type { Script } from './scripts.js';

export interface ScriptCall {
  readonly script: Script;
  readonly keys: readonly string[];
  readonly args: readonly (string | number | Buffer)[];
}

/** Runs scripts within a deadline of its own, since ioredis's timeouts leave out the time that a command is queued. */
export class ScriptRunner {
  readonly #client: RedisClient;
  readonly #isOwned: boolean;
  readonly #onLost: () => void;
  /** Calls wait here and not in ioredis's queue, so that none is sent after its deadline. */
  readonly #waiting = new Set<() => void>();
  #connectionError: unknown;
  /** ioredis goes on in database 0 when its own is refused, where other processes would not see this one's writes. */
  #refusedDatabase: Error | undefined;

  constructor({ client, isOwned }: OpenClient, onLost: () => void) {
    this.#client = client;
    this.#isOwned = isOwned;
    this.#onLost = onLost;
    client.on('ready', this.#onReady).on('close', onLost);
    if (isOwned) client.on('error', this.#onError).on('connect', () => (this.#refusedDatabase = undefined));
    if (client.status === 'wait') client.connect().catch(() => undefined);
  }

  /** Fails with an error that is safe to log. */
  run(call: ScriptCall, deadlineMs: number): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const fail = (error: unknown): void => {
        clearTimeout(timer);
        this.#waiting.delete(send);
        reject(this.#withoutSecrets(error));
      };
      const send = (): void => {
        this.#evaluate(call).then((reply) => {
          clearTimeout(timer);
          resolve(reply);
        }, fail);
      };
      // When this process was the slow one, the reply is already there and is read before the immediate runs.
      const expire = (): void => fail(this.#connectionError ?? `no answer within ${deadlineMs} ms`);
      const timer = setTimeout(() => setImmediate(expire), deadlineMs);
      if (this.#client.status === 'ready') send();
      else this.#waiting.add(send);
    });
  }

  close(): void {
    this.#client.off('ready', this.#onReady).off('close', this.#onLost);
    if (this.#isOwned) this.#client.disconnect();
  }

  readonly #onError = (error: unknown): void => {
    this.#connectionError = error;
    if ((error as { command?: { name?: string } }).command?.name !== 'select') return;
    this.#refusedDatabase = new Error(`it refuses the database number of the URL: ${messageOf(error)}`);
  };

  readonly #onReady = (): void => {
    this.#connectionError = undefined;
    for (const send of this.#waiting) send();
    this.#waiting.clear();
  };

  async #evaluate({ script, keys, args }: ScriptCall): Promise<unknown> {
    if (this.#refusedDatabase) throw this.#refusedDatabase;
    try {
      return await this.#client.callBuffer('evalsha', script.sha, keys.length, ...keys, ...args);
    } catch (error) {
      if (!messageOf(error).includes('NOSCRIPT')) throw error;
      return await this.#client.callBuffer('eval', script.source, keys.length, ...keys, ...args);
    }
  }

  /** ioredis's errors carry their command's arguments, and some replies quote them. */
  #withoutSecrets(error: unknown): Error {
    const { options } = this.#client;
    const { password, sentinelPassword } = {
      ...options,
      ...('redisOptions' in options && options.redisOptions),
    } as Record<string, unknown>;
    let message = (messageOf(error) || String((error as { code?: unknown }).code)).replace(
      /, with args beginning.*/s,
      '',
    );
    for (const secret of [password, sentinelPassword]) {
      if (typeof secret === 'string' && secret !== '') message = message.replaceAll(secret, '***');
    }
    return new Error(message);
  }
}
