import type { Privilege } from '@tybatis/contracts';
import { Problem } from '../http/problem.js';

/** The signed-in user behind a request, as their access token describes them. */
export interface Caller {
  readonly userId: number;
  readonly privileges: ReadonlySet<string>;
  /** Passed on to peers, which then answer as they would answer the user. */
  readonly authorization: string;
  readonly requestId: string;
}

/** Refuses with 403 unless every one of `needed` is held. `action` starts the sentence that says so. */
export function requirePrivileges(held: ReadonlySet<string>, needed: Iterable<string>, action: string): void {
  const missing = [...new Set(needed)].filter((privilege) => !held.has(privilege));
  if (missing.length > 0) throw new Problem(403, `${action} needs ${missing.join(', ')}`);
}

/** Callers reach what is their own freely, and what is another user's only with the privilege. */
export function requireOwnOr(privilege: Privilege, caller: Caller, ownerIds: readonly number[]): void {
  if (caller.privileges.has(privilege) || ownerIds.every((id) => id === caller.userId)) return;
  throw new Problem(403, `For another user this needs ${privilege}`);
}
