import type { Column } from '../../driver/driver.js';
import { splitList, type Tokens } from '../../sql/select-expressions.js';
import { joinSql, sql, type Fragment } from '../../sql/select-fragment.js';
import { readJoins } from '../../sql/select-from.js';
import { isRowByRow } from '../../sql/select-functions.js';
import { clauseText, type SelectShape } from '../../sql/select-shape.js';
import { isSymbol, isWord } from '../../sql/tokenize.js';
import type { PageQuery } from './page-query.js';

/** What a select gives, as the server describes it. */
export interface Layout {
  readonly columns: readonly Column[];
  /** For each column, the SQL that computes it from one row of FROM, where there is such SQL. */
  readonly sources: readonly (Fragment | undefined)[];
  /** The expression behind each alias, by its name in lower case. */
  readonly aliases: ReadonlyMap<string, Fragment>;
}

/** An item of the select list: an expression, or a star with what qualifies its columns. */
type Item = { readonly tokens: Tokens } | { readonly qualifier: Fragment };

const endOfStar = 'tybatis_end_of_star';
const operatorWords =
  `and or xor not is like rlike regexp glob div mod collate binary escape interval between from`.split(' ');
const unmarked = new WeakMap<readonly Column[], readonly Column[]>();

/** Without AS, only the labels can tell an alias from a closing keyword such as END. */
function splitAlias(item: Tokens, columns: readonly Column[]): { expression: Tokens; alias?: string } {
  const [before, last] = [item.at(-2), item.at(-1)];
  if (!before || !last) return { expression: item };
  const alias = (last.kind === 'string' ? last.value.slice(1, -1) : last.value).toLowerCase();
  if (isWord(before, 'as')) return { expression: item.slice(0, -2), alias };
  const isOperand = before.kind === 'symbol' ? before.value !== ')' : isWord(before, ...operatorWords);
  const isAlias = !isOperand && columns.some(({ label }) => label.toLowerCase() === alias);
  return isAlias ? { expression: item.slice(0, -1), alias } : { expression: item };
}

function aliasesOf(shape: SelectShape, columns: readonly Column[]): Map<string, Fragment> {
  const aliases = new Map<string, Fragment>();
  for (const item of shape.isCompound ? [] : splitList(shape.items)) {
    const { expression, alias } = splitAlias(item, columns);
    if (alias !== undefined && !aliases.has(alias)) aliases.set(alias, shape.text(expression));
  }
  return aliases;
}

function itemsOf(shape: SelectShape): Item[] {
  return splitList(shape.items).flatMap((tokens): Item[] => {
    if (!isSymbol(tokens.at(-1), '*')) return [{ tokens }];
    const tables = tokens.length === 1 ? readJoins(shape.from) : undefined;
    const qualifiers = tables?.map(({ name }) => sql`${shape.text([name])}.`) ?? [shape.text(tokens.slice(0, -1))];
    return qualifiers.map((qualifier) => ({ qualifier }));
  });
}

function starSources({ dialect }: SelectShape, qualifier: Fragment, own: readonly Column[]): (Fragment | undefined)[] {
  const labels = own.map(({ label }) => label.toLowerCase());
  const isUnique = (label: string): boolean => labels.indexOf(label) === labels.lastIndexOf(label);
  return own.map(({ label }) =>
    isUnique(label.toLowerCase()) ? sql`${qualifier}${dialect.quoteName(label)}` : undefined,
  );
}

/** Asks for no rows. A marker column after each star shows how many columns the star stands for. */
export async function readLayout(query: PageQuery): Promise<Layout> {
  const { shape } = query;
  const prefix = shape.text(shape.prefix);
  if (!isRowByRow(shape)) {
    const { columns } = await query.send(sql`${prefix} ${shape.text(shape.body)} limit 0`);
    return { columns, sources: [], aliases: aliasesOf(shape, columns) };
  }
  const items = itemsOf(shape);
  const list = joinSql(
    items.map((item) => ('tokens' in item ? shape.text(item.tokens) : sql`${item.qualifier}*, null as ${endOfStar}`)),
  );
  const rest = sql`${shape.text(shape.from)}${clauseText(shape, 'where', shape.where)}`;
  const { columns: marked } = await query.send(sql`${prefix} select ${list} from ${rest} limit 0`);
  // Row mappers are looked up by the identity of their columns.
  const columns = unmarked.get(marked) ?? marked.filter(({ label }) => label !== endOfStar);
  unmarked.set(marked, columns);

  const left = [...marked];
  const sources = items.flatMap((item) => {
    if ('tokens' in item) return shape.text(splitAlias(item.tokens, left.splice(0, 1)).expression);
    const own = left.splice(0, left.findIndex(({ label }) => label === endOfStar) + 1);
    return starSources(shape, item.qualifier, own.slice(0, -1));
  });
  return { columns, sources, aliases: aliasesOf(shape, columns) };
}
