import { ArrayValue, TybatisError, type ErrorCode, type SqlValue } from 'tybatis/extend';
import type { ServerError } from './protocol.js';

/** By SQLSTATE. The first that matches counts. */
const codesByState: readonly (readonly [RegExp, ErrorCode])[] = [
  [/^23505/, 'DUPLICATE_KEY'],
  [/^23503|^23001/, 'FOREIGN_KEY_VIOLATION'],
  [/^23|^44000/, 'CONSTRAINT_VIOLATION'],
  [/^22(?!012)/, 'VALUE_REJECTED'],
  [/^40001|^40P01/, 'DEADLOCK'],
  [/^55P03/, 'LOCK_TIMEOUT'],
  [/^57014/, 'STATEMENT_TIMEOUT'],
  [/^25006/, 'READ_ONLY'],
  [/^54/, 'LIMIT_EXCEEDED'],
];

export const states = { cancelled: '57014', inFailedTransaction: '25P02' } as const;

const hidden = '…';

function textsOf(value: SqlValue): string[] {
  if (value instanceof ArrayValue) return value.items.flatMap(textsOf);
  return value === null ? [] : [String(value)];
}

function withoutValues({ code = '', message, routine }: ServerError, values: readonly SqlValue[]): string {
  const texts = [...new Set(values.flatMap(textsOf))].sort((a, b) => b.length - a.length);
  // The text of a RAISE is the application's own, so all of it stays but the values.
  if (routine === 'exec_stmt_raise') {
    return texts.reduce((rest, text) => (text.length > 2 ? rest.replaceAll(text, hidden) : rest), message);
  }
  // These quote a part of a value, or one that was computed from it.
  if (code.startsWith('22') || (code === '42601' && routine !== 'scanner_yyerror' && values.length > 0)) {
    const unquoted = message.replace(/["«»].*["«»]/s, `"${hidden}"`).replace(/: [-\d].*/s, `: ${hidden}`);
    return texts.reduce((rest, text) => (/^[-\d.]{3,}$/.test(text) ? rest.replaceAll(text, hidden) : rest), unquoted);
  }
  if (code.startsWith('23')) return message;
  return texts.reduce((rest, text) => rest.replaceAll(`"${text}"`, `"${hidden}"`), message);
}

/** Loggers print causes too, so pg's error is itself rid of the values. Its details quote whole rows. */
function redact(error: ServerError, values: readonly SqlValue[]): void {
  const message = withoutValues(error, values);
  error.stack = error.stack?.replace(error.message, () => message);
  error.message = message;
  if (!error.code?.startsWith('42') || error.routine === 'exec_stmt_raise') error.hint = undefined;
  error.detail = error.where = error.internalQuery = undefined;
}

export function serverError(error: ServerError, values: readonly SqlValue[]): TybatisError {
  redact(error, values);
  const code = codesByState.find(([pattern]) => pattern.test(error.code ?? ''))?.[1] ?? 'SQL_FAILED';
  return new TybatisError(code, error.message, { cause: error });
}

export function lostError(cause: ServerError, mayHaveCommitted: boolean): TybatisError {
  redact(cause, []);
  const why = cause.severity === undefined ? '' : `: ${cause.message}`;
  if (!mayHaveCommitted) return new TybatisError('CONNECTION_LOST', `the connection was lost${why}`, { cause });
  const reason = `no reply came before the connection was lost, so the change may or may not have been committed${why}`;
  return new TybatisError('OUTCOME_UNKNOWN', reason, { cause });
}

/** `cause` is the failure after which PostgreSQL takes nothing but a rollback. */
export function spoiltError(what: string, cause: TybatisError | undefined): TybatisError {
  const reason = `${what}, because an earlier statement of it failed${cause ? `: ${cause.reason}` : ''}`;
  return new TybatisError('TRANSACTION_ROLLED_BACK', reason, { cause });
}

export function connectionError(address: string, cause: ServerError): TybatisError {
  const { message, code = 'no reason given' } = cause;
  const unchecked = 'sslMode=require, which encrypts without checking the certificate';
  let advice = '';
  if (/self.signed|unable to (?:verify|get local)/i.test(message))
    advice = `; give its authority as sslCa, or set only ${unchecked}`;
  else if (/no encryption|SSL off/.test(message)) advice = `; if it needs TLS, set ssl, or ${unchecked}`;
  else if (message.includes('startup parameter'))
    advice = '; behind a pooler, use ALTER ROLE ... SET for such settings';
  return new TybatisError('CONNECTION_FAILED', `cannot connect to ${address}: ${message || code}${advice}`, { cause });
}
