import { isSymbol, isWord, type SqlToken } from './tokenize.js';

/**
 * What a statement does with a value, which decides how exactly it must be typed. A `plain` one is only stored or
 * compared, an `operand` takes part in arithmetic, and `joined` text stands next to a literal, as in `'%' ? '%'`.
 * An `argument` goes to a function whose result has a type of its own. An `other` may become a result as it is.
 */
export type PlaceholderRole = 'plain' | 'rowCount' | 'operand' | 'joined' | 'argument' | 'other';

const arithmetic = new Set(['+', '-', '*', '/', '%']);
const comparisons = new Set(['=', '<', '>', '<=', '>=', '<>', '!=', '<=>']);
/** The type of what follows these in parentheses is, or decides, the type of the whole. */
const keepsType = `
  select distinct when then else and or not as coalesce ifnull nvl if nullif greatest least min max lag lead
  date_add date_sub adddate subdate addtime subtime timestampadd convert_tz`
  .trim()
  .split(/\s+/);

function isOneOf(token: SqlToken | undefined, symbols: ReadonlySet<string>): boolean {
  return token?.kind === 'symbol' && symbols.has(token.value);
}

function roleAt(tokens: readonly SqlToken[], at: number, inGroup: PlaceholderRole): PlaceholderRole {
  const [before, after] = [tokens[at - 1], tokens[at + 1]];
  if (before?.kind === 'string' || after?.kind === 'string') return 'joined';
  if (isOneOf(after, arithmetic)) return isWord(tokens[at + 2], 'interval') ? 'other' : 'operand';
  if (isOneOf(before, arithmetic)) return 'operand';
  if (isWord(before, 'limit', 'offset') || (isWord(before, 'first', 'next') && isWord(tokens[at - 2], 'fetch'))) {
    return 'rowCount';
  }
  if (isSymbol(before, ',') && isWord(tokens[at - 3], 'limit')) return 'rowCount';
  const isBound = isWord(before, 'between') || (isWord(before, 'and') && isWord(tokens[at - 3], 'between'));
  const isCompared = isBound || isWord(before, 'when') || isOneOf(before, comparisons) || isOneOf(after, comparisons);
  return isCompared ? 'plain' : inGroup;
}

/** The role of the values in the parentheses that open at the position. `byDepth` has those of the latest before. */
function roleInGroup(tokens: readonly SqlToken[], at: number, byDepth: readonly PlaceholderRole[]): PlaceholderRole {
  const [before, depth = 0] = [tokens[at - 1], tokens[at]?.depth];
  if (isWord(tokens[at + 1], 'select', 'with')) return 'other';
  const isNextRow = isSymbol(before, ',') && isSymbol(tokens[at - 2], ')') && byDepth[depth] === 'plain';
  if (isNextRow || isWord(before, 'in', 'values', 'value') || isOneOf(before, comparisons)) return 'plain';
  if (before?.kind !== 'word') return byDepth[depth - 1] ?? 'other';
  return keepsType.includes(before.value) ? 'other' : 'argument';
}

export function placeholderRoles(tokens: readonly SqlToken[]): PlaceholderRole[] {
  const roles: PlaceholderRole[] = [];
  const byDepth: PlaceholderRole[] = [];
  tokens.forEach((token, at) => {
    if (token.kind === 'placeholder') roles.push(roleAt(tokens, at, byDepth[token.depth - 1] ?? 'other'));
    else if (isSymbol(token, '(')) byDepth[token.depth] = roleInGroup(tokens, at, byDepth);
  });
  return roles;
}
