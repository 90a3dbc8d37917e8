import { hash } from 'node:crypto';
import { boundKey } from '../model/bound-key.js';
import type { BoundSql } from '../model/bound-sql.js';
import type { Statement } from '../model/statement.js';

/**
 * How a nested select was rendered for the caller that read a result. A result's key covers only its own SQL, while a
 * plugin may add `and tenant_id = ?` to a select below it. So the result goes to another caller only after each of its
 * nested selects has rendered the same for that caller.
 */
export interface NestedBinding {
  readonly statement: Statement;
  /** As the parent's row gave them, before any plugin saw them. */
  readonly params: unknown;
  /** Of the SQL and values. */
  readonly digest: string;
}

/** Renders a nested select for the present caller. */
export type Bind = (statement: Statement, params: unknown) => BoundSql;

export function digestOf(text: string): string {
  return hash('sha256', text, 'base64url');
}

export function bindingDigest({ id }: Statement, bound: BoundSql): string {
  return digestOf(boundKey(id, bound));
}

/** A plugin may write its caller into the object that `column="{a=x,b=y}"` makes, so each rendering has its own. */
export function copyOfParams(params: unknown): unknown {
  if (typeof params !== 'object' || params === null) return params;
  const prototype = Object.getPrototypeOf(params) as object | null;
  if (prototype === Object.prototype) return { ...params };
  return prototype === null ? Object.assign(Object.create(null), params) : params;
}

/**
 * Undefined if all render as they did. Otherwise text that stands for how the first of the others renders now. Those
 * after it are not rendered, since their parameters come from rows that this caller might not get.
 */
export function firstDifference(bindings: readonly NestedBinding[], bind: Bind): string | undefined {
  for (const { statement, params, digest } of bindings) {
    try {
      const now = bindingDigest(statement, bind(statement, copyOfParams(params)));
      if (now !== digest) return now;
    } catch {
      // The call goes on to the database, and meets the error in its proper place.
      return 'refused';
    }
  }
  return undefined;
}
