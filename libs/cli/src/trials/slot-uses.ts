import type { Slot } from '../branches/outline.js';
import { placeholderUse, type PlaceholderUse } from '../sql/placeholder-use.js';
import type { TriedStatement } from './try-statements.js';

/** For each `#{}` that reaches the server as a placeholder, what the SQL around it tells of its value. */
export function slotUses({ trials }: TriedStatement): Map<Slot, PlaceholderUse | undefined> {
  const uses = new Map<Slot, PlaceholderUse | undefined>();
  for (const { variant, queries, filtered } of trials) {
    for (const query of queries) {
      query.list.tokens.forEach(({ kind, start }, at) => {
        const slot = kind === 'placeholder' ? variant.slots.get(start) : undefined;
        if (!slot || uses.has(slot)) return;
        const use = placeholderUse(query, at);
        uses.set(slot, use && filtered.filled.has(slot) ? { ...use, nulls: 'omittable' } : use);
      });
    }
  }
  return uses;
}
