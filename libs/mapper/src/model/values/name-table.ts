export function simpleName(name: string): string {
  return name.slice(Math.max(name.lastIndexOf('.'), name.lastIndexOf('$')) + 1);
}

/** Finds what an application registered by a Java name, full or simple, in any letter case. */
export class NameTable<Value> {
  readonly #entries = new Map<string, Value>();
  readonly #bySimpleName = new Map<string, Set<Value>>();

  constructor(entries: Iterable<readonly [string, Value]>) {
    for (const [name, value] of entries) {
      const lower = name.toLowerCase();
      const simple = simpleName(lower);
      this.#entries.set(lower, value);
      this.#bySimpleName.set(simple, (this.#bySimpleName.get(simple) ?? new Set<Value>()).add(value));
    }
  }

  exact(name: string): Value | undefined {
    return this.#entries.get(name.toLowerCase());
  }

  /** A full name finds its simple one, and a simple name the only full one that ends in it. */
  find(name: string): Value | undefined {
    const lower = name.toLowerCase();
    const simple = simpleName(lower);
    const found = this.#entries.get(lower) ?? this.#entries.get(simple);
    if (found !== undefined || simple !== lower) return found;
    const [only, rival] = this.#bySimpleName.get(simple) ?? [];
    return rival === undefined ? only : undefined;
  }
}
