import { bareNames, isColumn, outsideSubqueries, sortTerms, type Tokens } from '../../sql/select-expressions.js';
import { sql, type Fragment } from '../../sql/select-fragment.js';
import type { SqlToken } from '../../sql/tokenize.js';
import { columnName } from './named-rows.js';
import type { PageQuery } from './page-query.js';
import type { Layout } from './read-layout.js';

/** A term of ORDER BY that no longer relies on the select list. */
export interface Sort {
  /** The position of a column of the result, or an expression: of a compound select, over its named rows. */
  readonly by: number | Fragment;
  readonly direction: string;
}

function positionOf({ value }: SqlToken, { columns }: Layout): number {
  return columns.findIndex(({ label }) => label.toLowerCase() === value.toLowerCase());
}

/** Inside an expression, a column of a table wins over an alias of the same name. Only the server knows the columns. */
async function usableAliases(query: PageQuery, layout: Layout, terms: readonly Tokens[]): Promise<Layout['aliases']> {
  const { shape } = query;
  const names = terms.filter((term) => term.length > 1).flatMap((term) => bareNames(outsideSubqueries(term)));
  if (shape.from.length === 0 || !names.some(({ value }) => layout.aliases.has(value.toLowerCase()))) {
    return layout.aliases;
  }
  const { columns } = await query.send(
    sql`${shape.text(shape.prefix)} select * from ${shape.text(shape.from)} limit 0`,
  );
  const hidden = new Set(columns.map(({ label }) => label.toLowerCase()));
  return new Map([...layout.aliases].filter(([name]) => !hidden.has(name)));
}

export async function readOrder(query: PageQuery, layout: Layout): Promise<Sort[]> {
  const { shape } = query;
  const terms = sortTerms(shape.orderBy);
  const aliases = await usableAliases(
    query,
    layout,
    terms.map(({ expression }) => expression),
  );

  const meaningOf = (name: SqlToken): Fragment | undefined => {
    if (!shape.isCompound) return aliases.get(name.value.toLowerCase());
    const position = positionOf(name, layout);
    return position < 0 ? undefined : sql`${columnName(position)}`;
  };
  const resolve = (expression: Tokens): Sort['by'] => {
    const last = expression.at(-1);
    if (last && expression.length === 1) {
      if (last.kind === 'number' && /^\d+$/.test(last.value)) return Number(last.value) - 1;
      const aliased = layout.aliases.get(last.value.toLowerCase());
      if (aliased && layout.sources.length > 0) return aliased;
    }
    const isLabel = isColumn(expression) && (expression.length === 1 || shape.isCompound);
    if (last && isLabel && positionOf(last, layout) >= 0) return positionOf(last, layout);
    const replacements = bareNames(outsideSubqueries(expression)).flatMap((name) => {
      const meaning = meaningOf(name);
      return meaning ? [{ tokens: [name], by: sql`(${meaning})` }] : [];
    });
    return shape.text(expression, replacements);
  };
  return terms.map(({ expression, direction }) => ({ by: resolve(expression), direction }));
}
