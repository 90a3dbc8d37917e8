import { processWide } from '../../base/process-wide.js';

type Change = (value: unknown) => unknown;

// Under experimentalDecorators a field's decorator gets the prototype, and never sees the field's value. So what it
// would do to the value waits here until the mapper is read.
const changesByPrototype = processWide('legacyFields', () => new WeakMap<object, Map<PropertyKey, Change[]>>());

export function noteOnField(prototype: object, field: PropertyKey, change: Change): void {
  const fields = changesByPrototype.get(prototype) ?? new Map<PropertyKey, Change[]>();
  // Decorators are called from the bottom up, and standard ones then change the value from the top down.
  changesByPrototype.set(prototype, fields.set(field, [change, ...(fields.get(field) ?? [])]));
}

/** The instance's fields as standard decorators would have left them. A subclass's decorators replace its parent's. */
export function decoratedFields(instance: object): [string, unknown][] {
  const changes = new Map<PropertyKey, Change[]>();
  for (let owner: unknown = instance; owner; owner = Object.getPrototypeOf(owner)) {
    for (const [field, own] of changesByPrototype.get(owner) ?? []) if (!changes.has(field)) changes.set(field, own);
  }
  const fields = new Map<PropertyKey, unknown>(Object.entries(instance));
  for (const [field, own] of changes) {
    fields.set(
      field,
      own.reduce((value, change) => change(value), fields.get(field)),
    );
  }
  return [...fields].filter((entry): entry is [string, unknown] => typeof entry[0] === 'string');
}
