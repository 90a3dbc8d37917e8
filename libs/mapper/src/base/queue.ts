/** An item's place in a queue. */
export interface Place<Item> {
  readonly item: Item;
  ahead: Place<Item> | undefined;
  behind: Place<Item> | undefined;
}

/**
 * First in, first out, and any item can leave early. A Set would do the same, but one that is forever added to and
 * deleted from keeps its past items alive until a full garbage collection, which slows a busy pool.
 */
export class Queue<Item> {
  #size = 0;
  #first: Place<Item> | undefined;
  #last: Place<Item> | undefined;

  get size(): number {
    return this.#size;
  }

  get first(): Place<Item> | undefined {
    return this.#first;
  }

  /** Puts the item last. Keep the place that it gives, to `remove` the item later. */
  add(item: Item): Place<Item> {
    const place: Place<Item> = { item, ahead: this.#last, behind: undefined };
    if (this.#last) this.#last.behind = place;
    else this.#first = place;
    this.#last = place;
    this.#size += 1;
    return place;
  }

  /** False if it has already left. */
  remove(place: Place<Item>): boolean {
    const { ahead, behind } = place;
    if (!ahead && this.#first !== place) return false;
    if (ahead) ahead.behind = behind;
    else this.#first = behind;
    if (behind) behind.ahead = ahead;
    else this.#last = ahead;
    place.ahead = place.behind = undefined;
    this.#size -= 1;
    return true;
  }

  /** A copy, so that items can leave while it is read. */
  places(): Place<Item>[] {
    const places: Place<Item>[] = [];
    for (let place = this.#first; place; place = place.behind) places.push(place);
    return places;
  }
}
