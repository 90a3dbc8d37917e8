import { TybatisError, type ErrorCode, type SqlValue } from 'tybatis/extend';

/** An error from mysql2. Only one that the server sent has a `sqlMessage`. */
export interface DriverError extends Error {
  errno?: number;
  code?: string;
  sqlState?: string;
  sqlMessage?: string;
  sql?: string;
}

export const errnos = { syntax: 1064, unknownColumn: 1054, duplicateColumn: 1060, unknownTimeZone: 1298 } as const;

const errnosByCode: readonly (readonly [ErrorCode, readonly number[]])[] = [
  ['DUPLICATE_KEY', [1022, 1062, 1169, 1586, 1761, 1762, 1859]],
  ['FOREIGN_KEY_VIOLATION', [1216, 1217, 1451, 1452]],
  ['CONSTRAINT_VIOLATION', [1048, 1138, 1263, 1364, 1369, 1423, 3673, 3819]],
  [
    'VALUE_REJECTED',
    [
      1264, 1265, 1292, 1300, 1366, 1367, 1406, 1416, 1526, 1690, 1977, 3037, 3140, 3144, 3157, 3643, 3751, 3752, 3854,
      3903, 3904, 3905, 3906, 3907, 3988, 6136, 6138,
    ],
  ],
  ['DEADLOCK', [1020, 1213, 3101]],
  ['LOCK_TIMEOUT', [1205, 3572]],
  ['STATEMENT_TIMEOUT', [1969, 3024]],
  ['READ_ONLY', [1792, 1836, 1874]],
  ['LIMIT_EXCEEDED', [1153, 1390]],
];
const codesByErrno = new Map(errnosByCode.flatMap(([code, numbers]) => numbers.map((errno) => [errno, code] as const)));

/** Errors whose messages quote names and never values. */
const quotesOnlyNames = new Set([
  1020, 1044, 1046, 1048, 1049, 1050, 1051, 1052, 1054, 1055, 1060, 1066, 1109, 1110, 1142, 1143, 1146, 1205, 1213,
  1263, 1264, 1265, 1267, 1305, 1318, 1364, 1370, 1406, 1451, 1452, 3819, 4025, 6136,
]);
/** Its message has the value without quotes. */
const noPartitionForValue = 1526;
const optionPreventsStatement = 1290;
const lastWords = new Set([1053, 1152, 1153, 1927, 3169]);
const mysqlNeedsTls = 3159;
// From 4000 up, the two servers give the same numbers to different errors.
const mariaDbCheckFailed = 4025;
const mysqlIdleTooLong = 4031;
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
  if (errno === noPartitionForValue) return message.replace(/-?\d+/g, hidden);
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

function codeOf({ errno = 0, sqlState, message }: DriverError): ErrorCode {
  // The message names the option, in any language.
  if (errno === optionPreventsStatement && /read[-_]only/.test(message)) return 'READ_ONLY';
  if (errno === mariaDbCheckFailed && sqlState === '23000') return 'CONSTRAINT_VIOLATION';
  return codesByErrno.get(errno) ?? 'SQL_FAILED';
}

/** Whether the server sends this just before it closes the connection. */
export function isLastWord({ errno = 0, message }: DriverError): boolean {
  return errno === mysqlIdleTooLong ? message.includes('wait_timeout') : lastWords.has(errno);
}

/** Why a connection could not be made, with what would mend it in the names of this driver's options. */
export function connectionAdvice({ errno, code, message }: DriverError): string {
  const unchecked = 'sslMode=REQUIRED, which encrypts without checking the certificate';
  if (code === 'PUBLIC_KEY_RETRIEVAL_NOT_ALLOWED') {
    return `this account signs in only over TLS or with the server's public key; set ssl, or ${unchecked}, or allowPublicKeyRetrieval`;
  }
  if (errno === mysqlNeedsTls) return `${message} Set ssl, or ${unchecked}`;
  if (/self.signed|unable to (?:verify|get local)/i.test(message)) {
    return `${message}; give its authority as sslCa, or set only ${unchecked}`;
  }
  return message || (code ?? 'no reason given');
}

export function serverError(error: DriverError, values: readonly SqlValue[] = []): TybatisError {
  if (error instanceof TybatisError) return error;
  redact(error, values);
  return new TybatisError(codeOf(error), error.message, { cause: error });
}

export function lostError(cause: DriverError | undefined, mayHaveCommitted: boolean): TybatisError {
  if (cause) delete cause.sql;
  const why = cause && isLastWord(cause) ? `: ${cause.message}` : '';
  if (!mayHaveCommitted)
    return new TybatisError('CONNECTION_LOST', `the connection to the database was lost${why}`, { cause });
  const reason =
    'the connection was lost before the database replied, so the change may or may not have been committed';
  return new TybatisError('OUTCOME_UNKNOWN', reason + why, { cause });
}
