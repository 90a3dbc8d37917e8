import { tokenize, type Dialect, type SqlToken } from '@tybatis/mapper/tooling';

const longestRead = 4000;

/**
 * SQL that is safe to show. `${}` can paste a caller's value into a literal or a comment, so literals become `?` and
 * comments go. The text is cut where it is long, and where the end of a literal depends on the SQL mode.
 */
export function maskSql(sql: string, dialect: Dialect): string {
  let masked = '';
  let end = 0;
  let isCut = sql.length > longestRead;
  for (const token of tokenize(sql.slice(0, longestRead), dialect).tokens) {
    if (token.start > end) masked += ' ';
    masked += isLiteral(token, sql, dialect) ? '?' : sql.slice(token.start, token.end);
    end = token.end;
    if (isAmbiguous(token)) {
      isCut = true;
      break;
    }
  }
  return masked.trim().replace(/\?(?:, ?\?){4,}/g, '?, ?, …') + (isCut ? ' …' : '');
}

function isLiteral({ kind, value, start }: SqlToken, sql: string, { hasCaseInNames }: Dialect): boolean {
  // SQLite takes a name in double quotes for a string when no column has it. Where quotes keep a name's case, it is a name.
  if (kind === 'name') return sql[start] === '"' && !hasCaseInNames;
  return kind === 'string' || kind === 'number' || (kind === 'word' && /^(\d|true$|false$)/.test(value));
}

/** A backslash escapes a quote only in some SQL modes. Trusted SQL may be escaped that way for any database. */
function isAmbiguous({ kind, value }: SqlToken): boolean {
  return (kind === 'string' || kind === 'name') && /\\(?:['"]|$)/.test(value);
}
