import { STATUS_CODES } from 'node:http';

export interface InvalidField {
  /** Such as `body/items/0/quantity`. */
  readonly field: string;
  readonly message: string;
}

interface ProblemOptions {
  /** What a 404 did not find. By default it is a resource. */
  readonly code?: 'NOT_FOUND' | 'NO_ROUTE';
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
  readonly #code: ProblemOptions['code'];
  readonly #errors: readonly InvalidField[] | undefined;

  constructor(status: number, detail: string, { code, retryAfterSeconds, errors, cause }: ProblemOptions = {}) {
    super(detail, { cause });
    this.status = status;
    this.retryAfterSeconds = retryAfterSeconds ?? (status === 503 ? 1 : undefined);
    this.#code = code ?? (status === 404 ? 'NOT_FOUND' : undefined);
    this.#errors = errors;
  }

  toBody(requestId?: string): string {
    const { status, message: detail } = this;
    const title = STATUS_CODES[status];
    return JSON.stringify({
      type: 'about:blank',
      title,
      status,
      detail,
      code: this.#code,
      errors: this.#errors,
      requestId,
    });
  }
}

const mostFieldsNamed = 1000;

const fieldKinds: Readonly<Record<string, string>> = {
  body: 'field',
  querystring: 'query parameter',
  params: 'path parameter',
  headers: 'header',
};

function sentenceOf({ field, message }: InvalidField): string {
  const [part = '', ...path] = field.split('/');
  return `The ${path.length > 0 ? `${fieldKinds[part] ?? part} ${path.join('/')}` : part} ${message}.`;
}

/** A 400 with a sentence for each wrong field. It reads no more of `fields` than it names. */
export function invalidFields(fields: Iterable<InvalidField>): Problem {
  const errors: InvalidField[] = [];
  let rest = '';
  for (const field of fields) {
    if (errors.length === mostFieldsNamed) {
      rest = ' More fields are wrong.';
      break;
    }
    errors.push(field);
  }
  return new Problem(400, errors.map(sentenceOf).join(' ') + rest, { errors });
}

/** A 400 for one field, as in `invalid('body/price', 'must be above 0')`. */
export function invalid(field: string, message: string): Problem {
  return invalidFields([{ field, message }]);
}

export function notFound(resource: string, id: number): Problem {
  return new Problem(404, `There is no ${resource} ${id}`);
}

/** The row, which must exist. */
export function found<Row>(row: Row | null | undefined, resource: string, id: number): Row {
  if (row === null || row === undefined) throw notFound(resource, id);
  return row;
}
