import type { Expression } from '../../sql/known/expression-grammar.js';
import type { KnownSelect } from '../../sql/known/known-select.js';
import { loneName, positionIn } from '../../sql/known/terms.js';
import { sortTerms } from '../../sql/select-expressions.js';
import type { Fragment } from '../../sql/select-fragment.js';
import { isDistinct } from '../../sql/select-shape.js';
import { isSameSql, type ColumnSources } from './column-sources.js';

/** A term of ORDER BY that no longer relies on the select list. */
export interface SortSource {
  readonly source: Fragment;
  readonly direction: string;
}

function sourceOf(sort: Expression, { shape }: KnownSelect, { columns, sources }: ColumnSources): Fragment | undefined {
  const position = positionIn(sort);
  if (position !== undefined) return sources[position];
  const name = loneName(sort.tokens);
  const labelled = sources.filter((_, at) => columns[at]?.label.toLowerCase() === name);
  if (labelled.length > 0) return labelled.length === 1 ? labelled[0] : undefined;
  const source = shape.text(sort.tokens);
  // DISTINCT keeps any one of the rows that differ only in such a term.
  return isDistinct(shape) ? sources.find((selected) => selected && isSameSql(selected, source)) : source;
}

/** Undefined when the meaning of a term is not certain. */
export function sortSources(select: KnownSelect, described: ColumnSources): SortSource[] | undefined {
  const terms = sortTerms(select.shape.orderBy);
  const sorts = select.sorts.flatMap((sort, at) => {
    const source = sourceOf(sort, select, described);
    return source ? [{ source, direction: terms[at]?.direction ?? '' }] : [];
  });
  return sorts.length === terms.length ? sorts : undefined;
}
