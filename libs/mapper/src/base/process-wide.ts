// A process can hold several copies of the package: the ES module beside the CommonJS one, one for each bundle, or two
// versions. What they must agree on is kept here. Releases share these values too, so a name whose value changes
// its shape must become a new name.

/** The one value of that name among all copies. The first to ask creates it. */
export function processWide<Value extends object>(name: string, create: () => Value): Value {
  const holder = globalThis as Record<symbol, Value | undefined>;
  return (holder[Symbol.for(`tybatis.${name}`)] ??= create());
}

type AnyClass = abstract new (...args: never[]) => unknown;

/**
 * Makes `instanceof` accept the instances of the class's namesakes in other copies. Code may then use only the public
 * members of an instance other than `this`. While there is one copy, `instanceof` keeps its native speed.
 */
export function shareClass(type: AnyClass, name: string): void {
  const { first, prototypes } = processWide(`class.${name}`, () => ({ first: type, prototypes: new WeakSet() }));
  prototypes.add(type.prototype as object);
  if (type === first) return;
  function isInstance(this: AnyClass, value: unknown): boolean {
    // A subclass inherits this method, and must not accept its parent's instances.
    if (!prototypes.has(this.prototype as object)) return Function.prototype[Symbol.hasInstance].call(this, value);
    let link = value;
    while (typeof link === 'object' && link !== null) {
      link = Object.getPrototypeOf(link);
      if (prototypes.has(link as object)) return true;
    }
    return false;
  }
  for (const each of [first, type]) {
    Object.defineProperty(each, Symbol.hasInstance, { value: isInstance, configurable: true });
  }
}
