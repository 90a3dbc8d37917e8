import type { Page, PageRequest } from 'tybatis';

/** The statements of a list that is too long for `selectPage`, which reads every row that it skips. */
export interface LongList<Row> {
  /** Should find the ids in an index, and then read those rows alone. */
  rows(slice: { readonly offset: number; readonly limit: number }): Promise<Row[]>;
  count(): Promise<number | null>;
  /** Where counting costs as much as the page does: counts on from the page's last row, so both make one pass. */
  readonly countAfter?: (last: Row) => Promise<number | null>;
}

/** Reads a page and its total. A page that is not full is the last, and needs no count. */
export async function readPage<Row>(list: LongList<Row>, { page, pageSize }: PageRequest): Promise<Page<Row>> {
  const offset = (page - 1) * pageSize;
  const items = await list.rows({ offset, limit: pageSize });
  const [last, passed] = [items.at(-1), offset + items.length];
  let total: number;
  if (last === undefined) total = offset === 0 ? 0 : ((await list.count()) ?? 0);
  else if (items.length < pageSize) total = passed;
  else total = list.countAfter ? passed + ((await list.countAfter(last)) ?? 0) : ((await list.count()) ?? 0);
  return { items, total, page, pageSize };
}
