import { STATUS_CODES } from 'node:http';

export interface InvalidField {
  /** Such as `body/items/0/quantity`. */
  readonly field: string;
  readonly message: string;
}

interface ProblemOptions {
  readonly retryAfterSeconds?: number;
  readonly errors?: readonly InvalidField[];
  /** For the log only. */
  readonly cause?: unknown;
}

export const problemType = 'application/problem+json';

/** A refusal whose message is meant for the client. It is sent as RFC 9457 problem details. */
export class Problem extends Error {
  override readonly name = 'Problem';
  readonly status: number;
  readonly retryAfterSeconds: number | undefined;
  readonly #errors: readonly InvalidField[] | undefined;

  constructor(status: number, detail: string, { retryAfterSeconds, errors, cause }: ProblemOptions = {}) {
    super(detail, { cause });
    this.status = status;
    this.retryAfterSeconds = retryAfterSeconds ?? (status === 503 ? 1 : undefined);
    this.#errors = errors;
  }

  toBody(requestId?: string): string {
    const { status, message: detail } = this;
    const title = STATUS_CODES[status];
    return JSON.stringify({ type: 'about:blank', title, status, detail, errors: this.#errors, requestId });
  }
}

export function invalid(field: string, message: string): Problem {
  return new Problem(400, `${field} ${message}`, { errors: [{ field, message }] });
}

export function notFound(resource: string, id: number): Problem {
  return new Problem(404, `There is no ${resource} ${id}`);
}

/** The row, which must exist. */
export function found<Row>(row: Row | null | undefined, resource: string, id: number): Row {
  if (row === null || row === undefined) throw notFound(resource, id);
  return row;
}
