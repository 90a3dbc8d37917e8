import type { NestedBinding } from './nested-bindings.js';

/** What a call tells the cache while it reads a result for it. */
export type FillNote =
  | { readonly kind: 'sql'; readonly sql: string }
  | { readonly kind: 'binding'; readonly binding: NestedBinding }
  /** The result must not be cached. A reason, which completes "because", is logged. */
  | { readonly kind: 'unfit'; readonly reason?: string };

export type NoteFill = (note: FillNote) => void;

/** For a read that fills nothing. */
export const unnoted: NoteFill = () => undefined;

/** Collects the notes of one fill. */
export class FillLog {
  readonly queries = new Set<string>();
  readonly bindings: NestedBinding[] = [];
  unfit: { readonly reason?: string } | undefined;

  readonly note: NoteFill = (note) => {
    if (note.kind === 'sql') this.queries.add(note.sql);
    else if (note.kind === 'binding') this.bindings.push(note.binding);
    else this.unfit ??= note;
  };
}
