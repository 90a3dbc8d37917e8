import { tokenize, type Dialect } from '@tybatis/mapper/tooling';
import { assemble, type Strategy } from './assemble.js';
import { Assumptions } from './assumptions.js';
import { all, claimsIn, type Condition } from './condition.js';
import { keyOf } from './expressions.js';
import { fillPastes, type Certainty } from './fill-pastes.js';
import { enclosing, pastePattern, slotPattern } from './outline.js';
import type { Branch, Line, Outline, Paste, Slot } from './outline.js';

/** SQL that some call of a statement would send. */
export interface Variant {
  readonly sql: string;
  readonly lines: readonly Line[];
  readonly branches: readonly Branch[];
  /** By the offset of its question mark. */
  readonly slots: ReadonlyMap<number, Slot>;
  readonly certainty: Certainty;
  readonly hasOpenColumns: boolean;
  /** It takes as many branches as can be taken together, rather than as few. */
  readonly isFull: boolean;
}

const mostFullVariants = 12;

/** The assumptions under which a branch is reached, or undefined when no call reaches it. */
export function reach(branch: Branch | undefined, also: Condition = true): Assumptions | undefined {
  const assumptions = new Assumptions();
  return assumptions.assume(all([also, ...enclosing(branch).map(({ condition }) => condition)]))
    ? assumptions
    : undefined;
}

/** The text of a `${}` that is a constant, or that the tests around it tie to one. */
function knownText({ expression }: Paste, assumptions: Assumptions): string | undefined {
  const value = expression.kind === 'literal' ? (expression.value ?? '') : assumptions.valueOf(keyOf(expression));
  return typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;
}

function variantOf(outline: Outline, dialect: Dialect, assumptions: Assumptions, strategy: Strategy): Variant {
  const { text: marked, lines, branches } = assemble(outline.parts, assumptions, strategy);
  const pasted = marked.replace(pastePattern, (marker, index: string) => {
    const paste = outline.pastes[Number(index)];
    const known = paste && knownText(paste, assumptions);
    return known === undefined || known.includes('#{') || (known === '' && paste?.dependsOnCaller) ? marker : known;
  });
  const { text, ...trust } = fillPastes(pasted, dialect);
  const slots = new Map<number, Slot>();
  let shrunk = 0;
  const sql = text.replace(slotPattern, (marker, index: string, offset: number) => {
    const slot = outline.slots[Number(index)];
    if (slot) slots.set(offset - shrunk, slot);
    shrunk += marker.length - 1;
    return '?';
  });
  if (slots.size === 0 && sql.includes('?')) {
    const marks = tokenize(sql, dialect).tokens.filter(({ kind }) => kind === 'placeholder');
    outline.slots.slice(0, marks.length).forEach((slot, index) => slots.set(marks[index]?.start ?? -1, slot));
  }
  return { sql, lines, branches, slots, ...trust, isFull: false };
}

/** The branches that tell the values of one parameter apart, as in `sort == 'name'` and `sort == 'date'`. */
function casesIn({ branches }: Outline): Set<Branch> {
  const tested = branches.flatMap((branch) =>
    claimsIn(branch.condition).flatMap(({ subject, namedValue }) =>
      namedValue === undefined || !branch.test?.match(/==|\beq|equal|\bin\b/i) ? [] : [{ branch, subject, namedValue }],
    ),
  );
  const values = new Map<string, Set<unknown>>();
  for (const { subject, namedValue } of tested) values.set(subject, (values.get(subject) ?? new Set()).add(namedValue));
  return new Set(tested.filter(({ subject }) => (values.get(subject)?.size ?? 0) > 1).map(({ branch }) => branch));
}

/** The statement with everything left out that can be. */
export function bareVariant(outline: Outline, dialect: Dialect): Variant {
  return variantOf(outline, dialect, new Assumptions(), { prefers: () => false, isBare: true });
}

/**
 * The statement with as few branches as it can have, then with each branch alone, and then with as many together as
 * their tests allow. So the count grows with the number of branches, and not with that of their combinations.
 */
export function variantsOf(outline: Outline, dialect: Dialect): Variant[] {
  const cases = casesIn(outline);
  const lean: Strategy = { prefers: (branch) => cases.has(branch) };
  const variants = new Map<string, Variant>();
  const add = (variant: Variant): void => {
    if (!variants.has(variant.sql)) variants.set(variant.sql, variant);
  };
  const reached = new Map<Branch['origin'], Branch>();
  add(variantOf(outline, dialect, new Assumptions(), lean));
  for (const branch of outline.branches) {
    const assumptions = reached.has(branch.origin) ? undefined : reach(branch);
    if (!assumptions) continue;
    reached.set(branch.origin, branch);
    add(variantOf(outline, dialect, assumptions, lean));
  }
  for (let count = 0; count < mostFullVariants; count += 1) {
    const [branch] = reached.values();
    const assumptions = branch && reach(branch);
    if (!assumptions) break;
    const variant = variantOf(outline, dialect, assumptions, { prefers: () => true });
    for (const taken of [branch, ...variant.branches]) reached.delete(taken.origin);
    add({ ...variant, isFull: true });
  }
  return [...variants.values()];
}
