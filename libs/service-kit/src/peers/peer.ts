import { setTimeout as delay } from 'node:timers/promises';
import { context, propagation } from '@opentelemetry/api';
import type { CallOrigin, PeerClient, PeerEndpoint } from '@tybatis/contracts';
import type { Static, TSchema } from 'typebox';
import { Compile, type Validator } from 'typebox/compile';
import { requestIdHeader } from '../http/logging.js';
import { Problem } from '../http/problem.js';

export class PeerUnavailable extends Problem {
  constructor(peer: string, cause: unknown) {
    super(503, `The ${peer} service is unavailable`, { cause });
  }
}

/** What a peer said, whatever its status. */
export interface PeerAnswer {
  readonly status: number;
  readonly headers: Headers;
  readonly body: unknown;
}

/** Statuses that are the peer's verdict on the request. Any other failure means that it could not judge. */
const verdicts: ReadonlySet<number> = new Set([403, 409]);

const closedConnection: ReadonlySet<unknown> = new Set(['UND_ERR_SOCKET', 'ECONNRESET', 'ECONNREFUSED', 'EPIPE']);
/** An instance that stops closes all its connections together. This lets the pool notice the others. */
const repeatAfterMs = 20;

const validators = new WeakMap<TSchema, Validator>();

function matches<Schema extends TSchema>(schema: Schema, value: unknown): value is Static<Schema> {
  const validator = validators.get(schema) ?? Compile<TSchema>(schema);
  validators.set(schema, validator);
  return validator.Check(value);
}

function headersOf({ authorization, requestId }: CallOrigin): Record<string, string> {
  const headers = { authorization, [requestIdHeader]: requestId };
  propagation.inject(context.active(), headers);
  return headers;
}

function problemIn({ body }: PeerAnswer): { readonly detail?: unknown; readonly code?: unknown } {
  return body ?? {};
}

/**
 * Another service. Every call has a deadline, and fails with a Problem that can be shown to the client. `call`, `find`
 * and `get` are sent once more if they meet a closed connection, as they can while the peer is being replaced.
 */
export class Peer implements PeerClient {
  readonly #name: string;
  readonly #url: string;
  readonly #timeoutMs: number;

  constructor(name: string, url: string, timeoutMs: number) {
    this.#name = name;
    this.#url = url;
    this.#timeoutMs = timeoutMs;
  }

  /** Calls one of `peerEndpoints`, each of which is safe to repeat. */
  async call<Body extends TSchema, Answer extends TSchema>(
    { path, schema }: PeerEndpoint<Body, Answer>,
    body: Static<Body>,
    origin: CallOrigin,
  ): Promise<Static<Answer>> {
    const headers = { ...headersOf(origin), 'content-type': 'application/json' };
    const answer = await this.#exchange(path, { method: 'POST', headers, body: JSON.stringify(body) }, true);
    return this.#judged(answer, schema.response[200]);
  }

  /**
   * Reads one of the peer's public routes as the caller. It gives `undefined` only when the peer says that there is no
   * such resource. A 403 is passed on. An outage is a 503, and so is a route that the peer or a proxy does not know.
   * Text from a client goes into `path` through `encodeURIComponent`.
   *
   * @example
   * const owner = await users.find(`/users/${note.userId}`, User, caller);
   */
  async find<Answer extends TSchema>(
    path: `/${string}`,
    schema: Answer,
    origin: CallOrigin,
  ): Promise<Static<Answer> | undefined> {
    const answer = await this.#exchange(path, { headers: headersOf(origin) }, true);
    return answer.status === 404 && problemIn(answer).code === 'NOT_FOUND' ? undefined : this.#judged(answer, schema);
  }

  /** Reads an open route. */
  async get<Answer extends TSchema>(path: string, schema: Answer): Promise<Static<Answer>> {
    return this.#expected(await this.#exchange(path, {}, true), schema);
  }

  /** Sends a request once, and leaves the answer to the caller. */
  relay(path: string, request: RequestInit): Promise<PeerAnswer> {
    return this.#exchange(path, request, false);
  }

  #judged<Answer extends TSchema>(answer: PeerAnswer, schema: Answer): Static<Answer> {
    const { detail } = problemIn(answer);
    if (verdicts.has(answer.status) && typeof detail === 'string') throw new Problem(answer.status, detail);
    return this.#expected(answer, schema);
  }

  #expected<Answer extends TSchema>(answer: PeerAnswer, schema: Answer): Static<Answer> {
    const { status, body } = answer;
    if (status < 300 && matches(schema, body)) return body;
    const what = problemIn(answer).code === 'NO_ROUTE' ? 'has no such route' : 'gave an unexpected answer';
    throw new PeerUnavailable(this.#name, new Error(`${this.#name} ${what}, with status ${status}`));
  }

  async #exchange(path: string, request: RequestInit, mayRepeat: boolean): Promise<PeerAnswer> {
    const signal = AbortSignal.timeout(this.#timeoutMs);
    const send = async (): Promise<PeerAnswer> => {
      const response = await fetch(this.#url + path, { ...request, signal, redirect: 'error' });
      const { status, headers } = response;
      return { status, headers, body: status === 204 ? undefined : await response.json() };
    };
    try {
      return await send().catch(async (error: unknown) => {
        const { code } = ((error as Error).cause ?? {}) as NodeJS.ErrnoException;
        if (!mayRepeat || !closedConnection.has(code)) throw error;
        await delay(repeatAfterMs);
        return send();
      });
    } catch (error) {
      throw new PeerUnavailable(this.#name, error);
    }
  }
}
