import type { Column } from '../../driver/driver.js';
import type { SelectItem } from '../../sql/known/select-grammar.js';
import { joinSql, sql, type Fragment } from '../../sql/select-fragment.js';
import { readJoins } from '../../sql/select-from.js';
import { clauseText, type SelectShape } from '../../sql/select-shape.js';
import type { PageQuery } from './page-query.js';

/** The columns of a select, as the server describes them, and where each comes from. */
export interface ColumnSources {
  readonly columns: readonly Column[];
  /** For each column, the SQL that computes it from one row of FROM. A constant and an ambiguous name have none. */
  readonly sources: readonly (Fragment | undefined)[];
}

/** An item of the select list as written, or the star of one table with what qualifies its columns. */
type Part = { readonly written: Fragment; readonly source: Fragment | undefined } | { readonly qualifier: Fragment };

const endOfStar = 'tybatis_end_of_star';
const unmarked = new WeakMap<readonly Column[], readonly Column[]>();

function partsOf(shape: SelectShape, { tokens, expression }: SelectItem): Part[] {
  if (expression) {
    const isConstant = expression.columns.length === 0 && !expression.hasSubquery;
    return [{ written: shape.text(tokens), source: isConstant ? undefined : shape.text(expression.tokens) }];
  }
  const tables = tokens.length === 1 ? readJoins(shape.from) : undefined;
  const qualifiers = tables?.map(({ name }) => sql`${shape.text([name])}.`) ?? [shape.text(tokens.slice(0, -1))];
  return qualifiers.map((qualifier) => ({ qualifier }));
}

function starSources({ dialect }: SelectShape, qualifier: Fragment, own: readonly Column[]): (Fragment | undefined)[] {
  const labels = own.map(({ label }) => label.toLowerCase());
  const isUnique = (label: string): boolean => labels.indexOf(label) === labels.lastIndexOf(label);
  return own.map(({ label }) =>
    isUnique(label.toLowerCase()) ? sql`${qualifier}${dialect.quoteName(label)}` : undefined,
  );
}

/** Asks for no rows. A marker column after each star shows how many columns the star stands for. */
export async function readColumnSources(query: PageQuery): Promise<ColumnSources> {
  const { shape, select } = query;
  const parts = select.items.flatMap((item) => partsOf(shape, item));
  const list = joinSql(
    parts.map((part) => ('written' in part ? part.written : sql`${part.qualifier}*, null as ${endOfStar}`)),
  );
  const rest = sql`${shape.text(shape.from)}${clauseText(shape, 'where', shape.where)}`;
  const { columns: marked } = await query.send(sql`${query.opening()} ${list} from ${rest} limit 0`);
  // Row mappers are looked up by the identity of their columns.
  const columns = unmarked.get(marked) ?? marked.filter(({ label }) => label !== endOfStar);
  unmarked.set(marked, columns);

  const left = [...marked];
  const sources = parts.flatMap((part) => {
    const own = left.splice(0, 'written' in part ? 1 : left.findIndex(({ label }) => label === endOfStar) + 1);
    return 'written' in part ? [part.source] : starSources(shape, part.qualifier, own.slice(0, -1));
  });
  return { columns, sources };
}

export function isSameSql(left: Fragment, right: Fragment): boolean {
  const plain = (fragment: Fragment): string => fragment.sql.replace(/(?:`(\w+)`|"([a-z\d_]+)")(?=[^']*$)/g, '$1$2');
  return plain(left) === plain(right) && left.slots.join() === right.slots.join();
}
