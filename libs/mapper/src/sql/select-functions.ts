import { isName, outsideSubqueries, type Tokens } from './select-expressions.js';
import type { SelectShape } from './select-shape.js';
import { isSymbol, isWord } from './tokenize.js';

function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}

const aggregates = wordSet(`
  avg bit_and bit_or bit_xor count group_concat json_arrayagg json_group_array json_group_object json_objectagg max min
  st_collect std stddev stddev_pop stddev_samp string_agg sum total var_pop var_samp variance`);

/** Words that a parenthesis can follow without a call being made. */
const syntax = wordSet(`
  against all and any as between binary by case char character columns datetime dec decimal distinct distinctrow div
  double else escape except exists filter float from glob group having in index intersect interval is join key lateral
  like materialized mod nchar not numeric on or over partition regexp rlike row select some straight_join then union
  using values varchar when where xor`);

/** Built-in functions that change nothing, and whose result depends only on their arguments and the clock. */
const pureFunctions = wordSet(`
  abs acos adddate addtime aes_decrypt aes_encrypt any_value ascii asin atan atan2 bin bin_to_uuid bit_count bit_length
  cast ceil ceiling char_length character_length coalesce concat concat_ws conv convert convert_tz cos cot crc32
  cume_dist curdate current_date current_time current_timestamp curtime date date_add date_format date_sub datediff day
  dayname dayofmonth dayofweek dayofyear degrees dense_rank elt exp extract field find_in_set first_value floor format
  from_base64 from_days from_unixtime greatest hex hour if ifnull iif inet6_aton inet6_ntoa inet_aton inet_ntoa insert
  instr isnull json json_array json_array_length json_contains json_contains_path json_each json_extract json_keys
  json_length json_object json_overlaps json_query json_quote json_search json_table json_type json_unquote json_valid
  json_value julianday lag last_day lcase lead least left length ln localtime localtimestamp locate log log10 log2
  lower lpad ltrim makedate maketime md5 microsecond mid minute month monthname now nth_value ntile nullif nvl oct
  octet_length ord percent_rank pi position pow power printf quarter quote radians rank regexp_instr regexp_like
  regexp_replace regexp_substr repeat replace reverse right round row_number rpad rtrim sec_to_time second sha sha1
  sha2 sign sin soundex space sqrt st_asbinary st_asgeojson st_astext st_x st_y str_to_date strcmp strftime subdate
  substr substring substring_index subtime tan time time_format time_to_sec timediff timestamp timestampadd
  timestampdiff to_base64 to_char to_days to_seconds trim truncate typeof ucase unhex unicode unix_timestamp unixepoch
  upper utc_date utc_time utc_timestamp uuid_to_bin week weekday weekofyear year yearweek`);

function calledFunctions(tokens: Tokens): string[] {
  return tokens.flatMap((token, at) => {
    if (!isName(token) || !isSymbol(tokens[at + 1], '(')) return [];
    // Only a stored function has a schema.
    if (isSymbol(tokens[at - 1], '.')) return [`${tokens[at - 2]?.value ?? ''}.${token.value}`];
    return syntax.has(token.value) ? [] : [token.value];
  });
}

/** The first function called that is not known to give the same result each time and to change nothing. */
export function unknownFunction(tokens: Tokens): string | undefined {
  return calledFunctions(tokens).find((name) => !pureFunctions.has(name) && !aggregates.has(name));
}

/** Whether a row's values can depend on the rows read before it: variables, sequences and ROWNUM. */
export function hasState(tokens: Tokens): boolean {
  return tokens.some(
    (token, at) =>
      token.kind === 'variable' ||
      (isWord(token, 'rownum', 'nextval') && !isWord(tokens[at - 1], 'as')) ||
      (isWord(token, 'value') && isWord(tokens[at + 1], 'for')),
  );
}

/** What the select works out from the rows that passed its WHERE, leaving out subqueries. */
function outputTokens({ items, having, orderBy }: SelectShape): Tokens {
  return outsideSubqueries([...items, ...having, ...orderBy]);
}

export function aggregatesOf(shape: SelectShape): string[] {
  return calledFunctions(outputTokens(shape)).filter((name) => aggregates.has(name));
}

export function hasWindow(shape: SelectShape): boolean {
  const tokens = outputTokens(shape);
  return shape.window.length > 0 || tokens.some((token, at) => isWord(token, 'over') && !isSymbol(tokens[at - 1], '.'));
}

/** Whether each row of the result is worked out from one row of FROM and WHERE alone. DISTINCT may still drop some. */
export function isRowByRow(shape: SelectShape): boolean {
  if (shape.isCompound || shape.from.length === 0 || shape.groupBy.length > 0 || shape.having.length > 0) return false;
  return aggregatesOf(shape).length === 0 && !hasWindow(shape) && !hasState(shape.tokens);
}
