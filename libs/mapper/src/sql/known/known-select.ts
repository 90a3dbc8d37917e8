import { textCache } from '../../base/text-cache.js';
import type { Dialect } from '../dialect.js';
import { bareNames, isColumn, type Tokens } from '../select-expressions.js';
import { readSelect, type SelectShape } from '../select-shape.js';
import { isName, isWord } from '../tokenize.js';
import type { Expression } from './expression-grammar.js';
import { outputsOf, readSelectParts, type SelectParts } from './select-grammar.js';
import { UnknownSql } from './token-cursor.js';

/**
 * A select that is written wholly in a known part of SQL, where a row's values depend on the tables and the clock
 * alone. This is the allow-list of batching and paging: no other select is ever rewritten.
 */
export interface KnownSelect extends SelectParts {
  readonly shape: SelectShape;
  /** Its select list, HAVING and ORDER BY. */
  readonly outputs: readonly Expression[];
  /** The optimizer hints of the outermost SELECT, as one comment, or else empty. */
  readonly hints: string;
}

/** Tokens take some twenty times the room of their text. */
const known = textCache<{ readonly select: KnownSelect | string }>(500_000);

function outerHints(shape: SelectShape): string {
  const { tokens, body } = shape;
  let outer = '';
  for (const [at, token] of tokens.entries()) {
    if (!isWord(token, 'select')) continue;
    const gap = shape.text(tokens.slice(at, at + 2)).sql.slice(0, (tokens[at + 1]?.start ?? 0) - token.start);
    if (!gap.includes('/*+')) continue;
    const hints = /^select\s*(\/\*\+[^]*?\*\/)/i.exec(gap)?.[1];
    // The others only choose a plan or limit the time, so they are harmless in any statement.
    if (hints === undefined || /set_var/i.test(hints)) throw new UnknownSql('it has a hint that may change its rows');
    if (token === body[0]) outer = hints;
    else if (/max_execution_time/i.test(hints)) throw new UnknownSql('it has a time limit inside parentheses');
  }
  return outer;
}

/** The rewrites compare names without their case. */
function hasNamesAlikeButForCase({ tokens }: SelectShape): boolean {
  const names = new Set(tokens.filter(isName).map(({ value }) => value));
  return new Set([...names].map((name) => name.toLowerCase())).size < names.size;
}

function read(sql: string, dialect: Dialect): KnownSelect | string {
  const shape = readSelect(sql, dialect);
  if (typeof shape === 'string') return shape;
  if (dialect.hasCaseInNames && hasNamesAlikeButForCase(shape)) return 'it has names that differ only in case';
  try {
    const parts = readSelectParts(shape.tokens, dialect);
    return { ...parts, shape, outputs: outputsOf(parts), hints: outerHints(shape) };
  } catch (error) {
    if (error instanceof UnknownSql) return error.message;
    throw error;
  }
}

/** The select, or why it is not a known one, as a phrase such as "it uses a variable". */
export function readKnownSelect(sql: string, dialect: Dialect): KnownSelect | string {
  const key = `${dialect.name} ${sql}`;
  let entry = known.get(key);
  if (!entry) known.set(key, (entry = { select: read(sql, dialect) }));
  return entry.select;
}

/** Whether a bare name among the tokens could stand for an item of the select list, and not for a column of that name. */
export function mentionsAlias({ items }: KnownSelect, tokens: Tokens): boolean {
  const renamed = items.filter(({ alias, expression: { tokens: written = [] } = {} }) => {
    return !isColumn(written) || written.at(-1)?.value.toLowerCase() !== alias;
  });
  const aliases = new Set(renamed.map(({ alias }) => alias));
  return bareNames(tokens).some(({ value }) => aliases.has(value.toLowerCase()));
}

/** Whether each row of the result is worked out from one row of FROM and WHERE alone. DISTINCT may still drop some. */
export function isRowByRow({ shape, groups, conditions, outputs }: KnownSelect): boolean {
  if (shape.isCompound || shape.from.length === 0 || groups.length > 0 || conditions.length > 0) return false;
  return outputs.every((output) => output.aggregates.length === 0 && !output.hasWindow && !output.mayAggregateOutside);
}
