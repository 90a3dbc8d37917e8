// A process can hold several copies of the package: the ES module beside the CommonJS one, one for each bundle, or two
// versions. What they must agree on is kept here. Releases share these values too, so a name whose value changes
// its shape must become a new name.

/** The one value of that name among all copies. The first to ask creates it. */
export function processWide<Value extends object>(name: string, create: () => Value): Value {
  const holder = globalThis as Record<symbol, Value | undefined>;
  return (holder[Symbol.for(`tybatis.${name}`)] ??= create());
}
