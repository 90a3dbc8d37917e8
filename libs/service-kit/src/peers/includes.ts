import type { Logger } from 'pino';
import type { Page } from 'tybatis';
import type { Caller } from '../auth/caller.js';
import { PeerUnavailable } from './peer.js';

/** Fetches one part for all the items at once, and gives a function that picks each item's share of it. */
export type PartLoader<Item, Parts> = (items: readonly Item[], caller: Caller) => Promise<(item: Item) => Parts>;

interface MaybeIncomplete {
  unavailable?: string[];
}

/** Serves `?include=`: adds the parts asked for, and names those whose service is away. */
export class Includes<Item extends object, Parts extends object, Name extends string> {
  readonly #loaders: Readonly<Record<Name, PartLoader<Item, Partial<Parts>>>>;
  readonly #log: Logger;

  constructor(loaders: Readonly<Record<Name, PartLoader<Item, Partial<Parts>>>>, log: Logger) {
    this.#loaders = loaders;
    this.#log = log;
  }

  async addToPage(
    page: Page<Item>,
    names: readonly Name[] | undefined,
    caller: Caller,
  ): Promise<Page<Item & Partial<Parts>> & MaybeIncomplete> {
    return { ...page, ...(await this.#add(page.items, names, caller)) };
  }

  async addToOne(
    item: Item,
    names: readonly Name[] | undefined,
    caller: Caller,
  ): Promise<Item & Partial<Parts> & MaybeIncomplete> {
    if (names === undefined) return item;
    const { items, unavailable } = await this.#add([item], names, caller);
    return { ...item, ...items[0], unavailable };
  }

  async #add(
    items: Item[],
    names: readonly Name[] = [],
    caller: Caller,
  ): Promise<{ items: (Item & Partial<Parts>)[] } & MaybeIncomplete> {
    const wanted = items.length > 0 ? [...new Set(names)] : [];
    const pickers = await Promise.all(wanted.map((name) => this.#load(name, items, caller)));
    const unavailable = wanted.filter((_, index) => pickers[index] === undefined);
    return {
      items: items.map((item) => pickers.reduce((whole, pick) => ({ ...whole, ...pick?.(item) }), item)),
      unavailable: unavailable.length > 0 ? unavailable : undefined,
    };
  }

  async #load(name: Name, items: Item[], caller: Caller): Promise<((item: Item) => Partial<Parts>) | undefined> {
    try {
      return await this.#loaders[name](items, caller);
    } catch (error) {
      if (!(error instanceof PeerUnavailable)) throw error;
      this.#log.warn({ reqId: caller.requestId, err: error.cause }, error.message);
      return undefined;
    }
  }
}
