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

/** Statuses that are the peer's verdict on the request. Any other failure means that it could not judge. */
const verdicts: ReadonlySet<number> = new Set([403, 409]);

const validators = new WeakMap<TSchema, Validator>();

function matches<Schema extends TSchema>(schema: Schema, value: unknown): value is Static<Schema> {
  const validator = validators.get(schema) ?? Compile<TSchema>(schema);
  validators.set(schema, validator);
  return validator.Check(value);
}

/** Another service. Every call has a deadline, and fails with a Problem that can be shown to the client. */
export class Peer implements PeerClient {
  readonly #name: string;
  readonly #url: string;
  readonly #timeoutMs: number;

  constructor(name: string, url: string, timeoutMs: number) {
    this.#name = name;
    this.#url = url;
    this.#timeoutMs = timeoutMs;
  }

  call<Body extends TSchema, Answer extends TSchema>(
    { path, schema }: PeerEndpoint<Body, Answer>,
    body: Static<Body>,
    { authorization, requestId }: CallOrigin,
  ): Promise<Static<Answer>> {
    const headers = { authorization, [requestIdHeader]: requestId, 'content-type': 'application/json' };
    propagation.inject(context.active(), headers);
    return this.#fetch(path, schema.response[200], { method: 'POST', headers, body: JSON.stringify(body) });
  }

  /** Reads an open route. */
  get<Answer extends TSchema>(path: string, answer: Answer): Promise<Static<Answer>> {
    return this.#fetch(path, answer, {});
  }

  async #fetch<Answer extends TSchema>(path: string, schema: Answer, init: RequestInit): Promise<Static<Answer>> {
    try {
      const signal = AbortSignal.timeout(this.#timeoutMs);
      const response = await fetch(this.#url + path, { ...init, signal, redirect: 'error' });
      const answer: unknown = await response.json();
      if (response.ok && matches(schema, answer)) return answer;
      const detail = (answer as { detail?: unknown } | null)?.detail;
      if (init.body && verdicts.has(response.status) && typeof detail === 'string') {
        throw new Problem(response.status, detail);
      }
      throw new Error(`${path} gave an unexpected answer with status ${response.status}`);
    } catch (error) {
      throw error instanceof Problem ? error : new PeerUnavailable(this.#name, error);
    }
  }
}
