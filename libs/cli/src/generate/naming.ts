/** The words of the expression language, and the names that every object has. */
const reserved = `and or not in eq neq lt lte gt gte bor xor band shl shr ushr instanceof new null true false`
  .split(' ')
  .concat(Object.getOwnPropertyNames(Object.prototype));

function wordsOf(name: string): string[] {
  const words = name.match(/[\p{L}\p{Nd}][\p{L}\p{Nd}\p{M}]*/gu) ?? [];
  return words.map((word) => (word === word.toUpperCase() ? word.toLowerCase() : word));
}

export function capitalized(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

/** Makes names that differ from each other in more than letter case, as columns, properties and files must. */
export class NameMaker {
  readonly #taken: Set<string>;

  constructor(taken: readonly string[] = []) {
    this.#taken = new Set(taken.map((name) => name.toLowerCase()));
  }

  /** `order_items` gives `orderItems`. `kind` completes a name that cannot stand alone. */
  identifier(name: string, kind: string): string {
    const joined = wordsOf(name).map(capitalized).join('');
    const camel = /^\p{L}/u.test(joined) ? joined.charAt(0).toLowerCase() + joined.slice(1) : kind + joined;
    return this.unique(reserved.includes(camel) ? camel + capitalized(kind) : camel);
  }

  unique(wanted: string): string {
    let name = wanted;
    for (let count = 2; this.#taken.has(name.toLowerCase()); count += 1) name = `${wanted}${count}`;
    this.#taken.add(name.toLowerCase());
    return name;
  }
}
