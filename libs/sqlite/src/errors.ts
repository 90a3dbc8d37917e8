import { messageOf, TybatisError, type ErrorCode, type SqlValue } from 'tybatis/extend';

const busy = 5;

/** By SQLite's extended result code, or else by its primary one. */
const codesByResult = new Map<number, ErrorCode>([
  [busy, 'LOCK_TIMEOUT'],
  [6, 'LOCK_TIMEOUT'],
  [8, 'READ_ONLY'],
  [18, 'VALUE_REJECTED'],
  [19, 'CONSTRAINT_VIOLATION'],
  [20, 'VALUE_REJECTED'],
  [787, 'FOREIGN_KEY_VIOLATION'],
  [1555, 'DUPLICATE_KEY'],
  [1811, 'SQL_FAILED'],
  [2067, 'DUPLICATE_KEY'],
  [2579, 'DUPLICATE_KEY'],
  [3091, 'VALUE_REJECTED'],
]);

function resultOf(error: unknown): number {
  return (error as { rawCode?: number }).rawCode ?? 0;
}

export function isBusy(error: unknown): boolean {
  return (resultOf(error) & 0xff) === busy;
}

function codeOf(error: unknown): ErrorCode {
  // ON DELETE RESTRICT is reported as a trigger's failure.
  if (messageOf(error) === 'FOREIGN KEY constraint failed') return 'FOREIGN_KEY_VIOLATION';
  if (messageOf(error).startsWith('too many SQL variables')) return 'LIMIT_EXCEEDED';
  return codesByResult.get(resultOf(error)) ?? codesByResult.get(resultOf(error) & 0xff) ?? 'SQL_FAILED';
}

/** JSON paths and text searches are languages of their own, whose errors quote a part of the value. */
function withoutValues(message: string, values: readonly SqlValue[]): string {
  const unquoted = message.replace(/^((?:fts\d|.*JSON path|malformed MATCH|expected integer)[^'"[]*)['"[].*/s, "$1'…'");
  const [, head, detail = ''] = /^(.*?: )"?(.+?)"?$/s.exec(unquoted) ?? [];
  const isValue = values.some(
    (value) => typeof value === 'string' && value.toLowerCase().includes(detail.toLowerCase()),
  );
  return head !== undefined && isValue ? `${head}…` : unquoted;
}

export function sqliteError(error: unknown, values: readonly SqlValue[] = []): TybatisError {
  if (error instanceof TybatisError) return error;
  if (error instanceof Error && values.length > 0) {
    const message = withoutValues(error.message, values);
    error.stack = error.stack?.replace(error.message, () => message);
    error.message = message;
  }
  return new TybatisError(codeOf(error), messageOf(error), { cause: error });
}
