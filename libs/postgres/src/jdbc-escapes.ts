import { isSymbol, isWord, postgresDialect, tokenize, type SqlToken } from 'tybatis/extend';

const literalTypes = new Map([
  ['d', 'date'],
  ['t', 'time'],
  ['ts', 'timestamp'],
]);

const part = (name: string, more = ''): string => `(extract(${name} from $1)::int${more})`;

/** JDBC's functions that PostgreSQL calls otherwise. `$1` and `$2` are the arguments, and `$0` is all of them. */
const functions = new Map(
  Object.entries({
    ucase: 'upper($0)',
    lcase: 'lower($0)',
    ifnull: 'coalesce($0)',
    concat: '($1 || $2)',
    length: 'length(rtrim($1))',
    char: 'chr($0)',
    space: "repeat(' ', $1)",
    locate: 'position(($1) in ($2))',
    substring: 'substr($0)',
    ceiling: 'ceil($0)',
    log: 'ln($0)',
    log10: 'log($0)',
    truncate: 'trunc($0)',
    curdate: 'current_date',
    curtime: 'current_time',
    database: 'current_database()',
    user: 'user',
    dayname: "to_char($1, 'Day')",
    monthname: "to_char($1, 'Month')",
    dayofmonth: part('day'),
    dayofweek: part('dow', ' + 1'),
    dayofyear: part('doy'),
    ...Object.fromEntries(
      ['year', 'quarter', 'month', 'week', 'hour', 'minute', 'second'].map((name) => [name, part(name)]),
    ),
  }),
);

/** `inside` is `name(arguments)`. */
function functionSql(inside: string): string {
  const { tokens } = tokenize(inside, postgresDialect);
  const template = functions.get(tokens[0]?.value ?? '');
  const cuts = tokens.filter(
    (token, at) => at === 1 || at === tokens.length - 1 || (token.depth === 1 && isSymbol(token, ',')),
  );
  const args = cuts.slice(1).map((cut, at) => inside.slice(cuts[at]?.end, cut.start));
  // With other arguments than the template has, the server is left to refuse it.
  const fits =
    template?.includes('$0') || (template?.match(/\$\d/g)?.length ?? 0) === args.filter((arg) => arg.trim()).length;
  if (template === undefined || !fits) return inside;
  return template.replace(/\$(\d)/g, (_, digit: string) =>
    digit === '0' ? args.join() : (args[Number(digit) - 1] ?? ''),
  );
}

/** What stands for the text between two braces, or undefined if that is no escape. */
function translated(inside: string): string | undefined {
  const [first, second] = tokenize(inside, postgresDialect).tokens;
  if (first?.kind !== 'word' || !second) return undefined;
  const rest = inside.slice(first.end);
  if (first.value === 'fn') return functionSql(rest);
  if (first.value === 'escape') return inside;
  if (first.value === 'oj') return rest;
  const type = literalTypes.get(first.value);
  return type && `${type}${rest}`;
}

/** Rewrites `{fn ...}`, `{d ...}`, `{t ...}`, `{ts ...}`, `{oj ...}` and `{escape ...}`, as a JDBC driver would. */
export function withoutJdbcEscapes(sql: string): string {
  if (!sql.includes('{')) return sql;
  /** The text so far at each level of braces. */
  const levels = [''];
  let copied = 0;
  for (const token of tokenize(sql, postgresDialect).tokens) {
    if (!isSymbol(token, '{') && !(isSymbol(token, '}') && levels.length > 1)) continue;
    const text = (levels.pop() ?? '') + sql.slice(copied, token.start);
    copied = token.end;
    if (token.value === '{') levels.push(text, '');
    else levels.push(`${levels.pop() ?? ''} ${translated(text) ?? `{${text}}`} `);
  }
  return levels.join('{') + sql.slice(copied);
}

/** The tokens of `name(arguments)` in `{call name(arguments)}` or `{? = call name(arguments)}`. */
export function routineOf(tokens: readonly SqlToken[]): readonly SqlToken[] | undefined {
  const callAt = tokens[1]?.kind === 'placeholder' ? 3 : 1;
  const isCall = isSymbol(tokens[0], '{') && isWord(tokens[callAt], 'call') && isSymbol(tokens.at(-1), '}');
  return isCall ? tokens.slice(callAt + 1, -1) : undefined;
}
