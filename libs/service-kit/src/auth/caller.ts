import type { Privilege } from '@tybatis/contracts';
import { Problem } from '../http/problem.js';
import type { Identity } from './token-verifier.js';

/** The signed-in user behind a request, as their access token describes them. */
export interface Caller extends Identity {
  /** Passed on to peers, which then answer as they would answer the user. */
  readonly authorization: string;
  readonly requestId: string;
}

/**
 * Refuses with 403 unless every one of `needed` is held. `action` starts the sentence that says so. What a role or a
 * user holds is for those who may read roles, so only they are told what is missing.
 */
export function requirePrivileges(held: ReadonlySet<string>, needed: Iterable<string>, action: string): void {
  const missing = [...new Set(needed)].filter((privilege) => !held.has(privilege));
  if (missing.length === 0) return;
  throw new Problem(
    403,
    `${action} needs ${held.has('roles:read') ? missing.join(', ') : 'a privilege that you lack'}`,
  );
}

/** Callers reach what is their own freely, and what is another user's only with the privilege. */
export function isOwnOr(privilege: Privilege, caller: Caller, ownerIds: readonly number[]): boolean {
  return caller.privileges.has(privilege) || ownerIds.every((id) => id === caller.userId);
}

/** Refuses with 403 where `isOwnOr` is false. */
export function requireOwnOr(privilege: Privilege, caller: Caller, ownerIds: readonly number[]): void {
  if (!isOwnOr(privilege, caller, ownerIds)) throw new Problem(403, `For another user this needs ${privilege}`);
}

/** The answer to a change by a caller who may not read the resource: its id, and the fields that they sent. */
export function sentPartOf<Resource extends { readonly id: number }>(
  resource: Resource,
  sent: Partial<Record<keyof Resource, unknown>>,
): Partial<Resource> & { id: number } {
  const shown = Object.entries(resource).filter(([field]) => sent[field as keyof Resource] !== undefined);
  return { ...(Object.fromEntries(shown) as Partial<Resource>), id: resource.id };
}
