import { setTimeout as sleep } from 'node:timers/promises';

/** Long enough for a batch of passwords to be hashed. */
const answerTimeoutMs = 240_000;
const outagePatienceMs = 60_000;
const retryDelayMs = 1000;

export class RequestFailure extends Error {
  /** Undefined when there was no answer. */
  readonly status: number | undefined;

  constructor(message: string, status?: number) {
    super(message);
    this.status = status;
  }
}

export function hasStatus(error: unknown, ...statuses: (number | undefined)[]): boolean {
  return error instanceof RequestFailure && statuses.includes(error.status);
}

export interface Answer<Body> {
  readonly body: Body;
  readonly headers: Headers;
}

function parseJson(text: string): unknown {
  try {
    return text === '' ? {} : JSON.parse(text);
  } catch {
    return undefined;
  }
}

async function exchange(url: string, init: RequestInit & { method: string }): Promise<[Response, string]> {
  try {
    const response = await fetch(url, { ...init, redirect: 'manual', signal: AbortSignal.timeout(answerTimeoutMs) });
    return [response, await response.text()];
  } catch (error) {
    const { code, message } = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
    throw new RequestFailure(
      `${init.method} ${url} got no answer (${message || String(code)}). Is the service running?`,
    );
  }
}

export async function send<Body>(
  method: string,
  url: string,
  payload?: unknown,
  headers: Readonly<Record<string, string>> = {},
): Promise<Answer<Body>> {
  const json: Record<string, string> = payload === undefined ? {} : { 'content-type': 'application/json' };
  const [response, text] = await exchange(url, {
    method,
    headers: { ...json, ...headers },
    body: JSON.stringify(payload),
  });
  const body = parseJson(text) as { detail?: string } | null | undefined;
  if (response.ok && body) return { body: body as Body, headers: response.headers };
  const detail = body?.detail ?? 'this is not an answer of the services';
  throw new RequestFailure(`${method} ${url} gave ${response.status}: ${detail}`, response.status);
}

/** Repeats a whole step while a service is away. The step must be safe to repeat, as a lone POST is not. */
export async function despiteOutages<Result>(step: () => Promise<Result>): Promise<Result> {
  let deadline: number | undefined;
  for (;;) {
    try {
      return await step();
    } catch (error) {
      deadline ??= performance.now() + outagePatienceMs;
      if (!hasStatus(error, undefined, 429, 502, 503, 504) || performance.now() > deadline) throw error;
      await sleep(retryDelayMs);
    }
  }
}
