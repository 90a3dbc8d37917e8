/** Enough to hide round trips, and few enough to leave most of a pool to other calls. */
const concurrency = 4;

/** After a failure nothing more starts, and what has started ends before the error is thrown. */
export async function mapLimited<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const waiting = items.entries();
  const errors: unknown[] = [];
  const drain = async (): Promise<void> => {
    for (const [index, item] of waiting) {
      if (errors.length > 0) return;
      try {
        results[index] = await work(item);
      } catch (error) {
        errors.push(error);
      }
    }
  };
  await Promise.all(items.slice(0, concurrency).map(drain));
  if (errors.length > 0) throw errors[0];
  return results;
}
