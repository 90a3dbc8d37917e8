/** A built-in class: its methods, with `new` for the constructor, and its constants. */
export type StaticClass = ReadonlyMap<string, StaticMember>;

export type StaticMember = ((...args: unknown[]) => unknown) | string | number | bigint | boolean;
