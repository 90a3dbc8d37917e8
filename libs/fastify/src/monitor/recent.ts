/** The last few items, oldest first. */
export class Recent<Item> {
  readonly #items: Item[] = [];
  readonly #limit: number;

  constructor(limit: number) {
    this.#limit = limit;
  }

  add(item: Item): void {
    if (this.#items.push(item) > this.#limit) this.#items.shift();
  }

  get items(): readonly Item[] {
    return this.#items;
  }
}
