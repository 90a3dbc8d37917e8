/** Arguments arrive without marks, and null for undefined; so one that is undefined was left out. */
export type Method<Target> = (target: Target, ...args: unknown[]) => unknown;

export type MethodTable<Target> = ReadonlyMap<string, Method<Target>>;

/** A key may hold several names, separated by spaces. */
export function byNames<Member>(members: Readonly<Record<string, Member>>): ReadonlyMap<string, Member> {
  return new Map(
    Object.entries(members).flatMap(([names, member]) => names.split(' ').map((name) => [name, member] as const)),
  );
}
