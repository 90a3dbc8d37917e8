/** Bounds the time for which one script keeps Redis from other clients. */
const largestBatch = 250;

/**
 * Turns the calls of one tick, such as the nested selects of one list, into one call of `send`, which gives a reply for
 * each item.
 */
export function batched<Item, Reply>(send: (items: Item[]) => Promise<Reply[]>): (item: Item) => Promise<Reply> {
  let open: { readonly items: Item[]; readonly replies: Promise<Reply[]> } | undefined;
  return async (item) => {
    if (open === undefined || open.items.length === largestBatch) {
      const items: Item[] = [];
      const replies = new Promise<Reply[]>((resolve) => {
        process.nextTick(() => {
          open = undefined;
          resolve(send(items));
        });
      });
      open = { items, replies };
    }
    const index = open.items.push(item) - 1;
    return (await open.replies)[index] as Reply;
  };
}
