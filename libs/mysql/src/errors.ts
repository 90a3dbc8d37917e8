import { TybatisError, type ErrorCode, type SqlValue } from 'tybatis/extend';

/** An error from mysql2. Only one that the server sent has a `sqlMessage`. */
export interface DriverError extends Error {
  errno?: number;
  code?: string;
  sqlState?: string;
  sqlMessage?: string;
  sql?: string;
}

export const errnos = { syntax: 1064, unknownColumn: 1054, duplicateColumn: 1060 } as const;

const errnosByCode: readonly (readonly [ErrorCode, readonly number[]])[] = [
  ['DUPLICATE_KEY', [1022, 1062, 1169, 1586, 1859]],
  ['FOREIGN_KEY_VIOLATION', [1216, 1217, 1451, 1452]],
  ['CONSTRAINT_VIOLATION', [1048, 1263, 1364, 3819, 4025]],
  ['VALUE_REJECTED', [1264, 1265, 1292, 1366, 1367, 1406, 1690, 3140]],
  ['DEADLOCK', [1020, 1213]],
  ['LOCK_TIMEOUT', [1205, 3572]],
  ['STATEMENT_TIMEOUT', [1969, 3024]],
  ['READ_ONLY', [1792, 1836]],
  ['LIMIT_EXCEEDED', [1153, 1390]],
];
const codesByErrno = new Map(errnosByCode.flatMap(([code, numbers]) => numbers.map((errno) => [errno, code] as const)));

/** Errors whose messages quote names and never values. */
const quotesOnlyNames = new Set([
  1020, 1044, 1046, 1048, 1049, 1050, 1051, 1052, 1054, 1055, 1060, 1066, 1109, 1110, 1142, 1143, 1146, 1205, 1213,
  1263, 1264, 1265, 1267, 1305, 1318, 1364, 1370, 1406, 1451, 1452, 3819, 4025,
]);
const optionPreventsStatement = 1290;
const hidden = '…';

/** The server can take a value for a column's position, or name a column after it. */
function namesValue(errno: number, message: string, values: readonly SqlValue[]): boolean {
  if (errno !== errnos.unknownColumn && errno !== errnos.duplicateColumn) return false;
  const name = /'(.*?)'(?: in '[^']*')?$/s.exec(message)?.[1] ?? '';
  return values.some((value) => String(value).trimStart().slice(0, 32).startsWith(name.slice(0, 32)));
}

function withoutValues({ errno = 0, sqlState, message }: DriverError, values: readonly SqlValue[]): string {
  if (values.length === 0 || (quotesOnlyNames.has(errno) && !namesValue(errno, message, values))) return message;
  if (errno === errnos.syntax) return message.replace(/('[^'\d]*).*'/s, `$1${hidden}'`);
  if (sqlState?.startsWith('45')) {
    // The text of a SIGNAL is the application's own, so all of it stays but the values.
    const texts = values.map(String).filter((text) => text.length > 2);
    return texts.reduce((rest, text) => rest.replaceAll(text, hidden), message);
  }
  const [, head, tail = ''] = /^(.*?)'.*'( for (?:key '[^']*'|column \S+ at row \d+))$/s.exec(message) ?? [];
  return head === undefined ? message.replace(/(?<!\w)['"].*/s, `'${hidden}'`) : `${head}'${hidden}'${tail}`;
}

/** Loggers print causes too, so the driver's error is itself rid of the values. */
function redact(error: DriverError, values: readonly SqlValue[]): void {
  const message = withoutValues(error, values);
  error.stack = error.stack?.replace(error.message, () => message);
  error.message = error.sqlMessage = message;
  delete error.sql;
}

export function serverError(error: DriverError, values: readonly SqlValue[] = []): TybatisError {
  if (error instanceof TybatisError) return error;
  redact(error, values);
  const isReadOnly = error.errno === optionPreventsStatement && error.message.includes('read-only');
  const code = isReadOnly ? 'READ_ONLY' : (codesByErrno.get(error.errno ?? 0) ?? 'SQL_FAILED');
  return new TybatisError(code, error.message, { cause: error });
}

export function lostError(cause: DriverError | undefined, mayHaveCommitted: boolean): TybatisError {
  if (cause) delete cause.sql;
  if (!mayHaveCommitted)
    return new TybatisError('CONNECTION_LOST', 'the connection to the database was lost', { cause });
  const reason =
    'the connection was lost before the database replied, so the change may or may not have been committed';
  return new TybatisError('OUTCOME_UNKNOWN', reason, { cause });
}
