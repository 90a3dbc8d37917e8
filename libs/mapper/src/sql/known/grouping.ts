import { isColumn, type Tokens } from '../select-expressions.js';
import { isDistinct } from '../select-shape.js';
import type { Expression } from './expression-grammar.js';
import type { KnownSelect } from './known-select.js';
import { areSame, loneName, positionIn } from './terms.js';

/** The item of the select list that a position or a bare name stands for. */
function itemNamed({ items }: KnownSelect, term: Expression): Expression | undefined {
  const position = positionIn(term);
  if (position === undefined) return labelled(items, term.tokens);
  return items.slice(0, position).every(({ expression }) => expression) ? items[position]?.expression : undefined;
}

function labelled(items: KnownSelect['items'], column: Tokens): Expression | undefined {
  const name = loneName(column);
  const ownName = (tokens: Tokens = []): string | undefined =>
    isColumn(tokens) ? loneName(tokens.slice(-1)) : undefined;
  return items.find(({ alias, expression }) => name !== undefined && name === (alias ?? ownName(expression?.tokens)))
    ?.expression;
}

/** Whether the expression is worked out from aggregates and what is `fixed`, and so from no one row of its group. */
function isDecidedBy(fixed: (tokens: Tokens) => boolean, { tokens, columns, hasSubquery }: Expression): boolean {
  return fixed(tokens) || (!hasSubquery && columns.every(fixed));
}

/** Whether it selects and sorts by its groups and aggregates alone. Any other value comes from any row of a group. */
export function takesNoRowAtRandom(select: KnownSelect): boolean {
  const { shape, items, groups, conditions, sorts, outputs } = select;
  const isSelected = (tokens: Tokens): boolean =>
    labelled(items, tokens) !== undefined || items.some(({ expression }) => areSame(expression?.tokens ?? [], tokens));
  if (isDistinct(shape) && !sorts.every((sort) => sort.aggregates.length === 0 && isDecidedBy(isSelected, sort))) {
    return false;
  }
  if (groups.length === 0 && outputs.every(({ aggregates }) => aggregates.length === 0)) return true;

  const grouped = groups.flatMap((term) => [term, itemNamed(select, term) ?? term]);
  const isGrouped = (tokens: Tokens): boolean => grouped.some((term) => areSame(term.tokens, tokens));
  const isKnown = (tokens: Tokens): boolean => isGrouped(tokens) || labelled(items, tokens) !== undefined;
  return (
    items.every(({ expression }) => expression && isDecidedBy(isGrouped, expression)) &&
    [...conditions, ...sorts].every((expression) => isDecidedBy(isKnown, expression))
  );
}
