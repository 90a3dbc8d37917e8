import { defaultDialect, tokenize, type SqlToken } from '@tybatis/mapper/tooling';

const longestRead = 4000;

/**
 * SQL that is safe to show. `${}` can paste a caller's value into a literal or a comment, so literals become `?` and
 * comments go. The text is cut where it is long, and where databases differ on what is a literal.
 */
export function maskSql(sql: string): string {
  let masked = '';
  let end = 0;
  let isCut = sql.length > longestRead;
  for (const token of tokenize(sql.slice(0, longestRead), defaultDialect).tokens) {
    if (token.start > end) masked += ' ';
    masked += isLiteral(token) ? '?' : sql.slice(token.start, token.end);
    end = token.end;
    if (isAmbiguous(token, sql)) {
      isCut = true;
      break;
    }
  }
  return masked.trim().replace(/\?(?:, ?\?){4,}/g, '?, ?, …') + (isCut ? ' …' : '');
}

function isLiteral({ kind, value }: SqlToken): boolean {
  return kind === 'string' || kind === 'number' || (kind === 'word' && /^(\d|true$|false$)/.test(value));
}

/** A backslash escapes a quote only in some SQL modes; `--` with no space, and `[`, open a comment or name only in SQLite. */
function isAmbiguous({ kind, value, start }: SqlToken, sql: string): boolean {
  if (kind === 'string') return /\\['"]/.test(value);
  return kind === 'symbol' && (value === '[' || sql.startsWith('--', start));
}
