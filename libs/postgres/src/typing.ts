import type { Plan } from './plans.js';
import type { ServerError } from './protocol.js';

/** A statement as it is parsed: its text, and the type of each parameter. The server infers those that are 0. */
export interface Typing {
  readonly text: string;
  readonly types: readonly number[];
  /** It is out of date once `schemaVersion` has moved on. */
  readonly version: number;
}

let version = 0;

/** Counts the changes of schema that this process has made or met. */
export const schemaVersion = {
  get current(): number {
    return version;
  },
  moveOn(): void {
    version += 1;
  },
};

type TypesByKind = Readonly<Partial<Record<string, number>>>;

const [int2, varchar, timestamptz, numeric] = [21, 1043, 1184, 1700];
const certain: TypesByKind = { i: 23, l: 20, n: numeric, b: 16, x: 17, o: 2278 };
const arrays: TypesByKind = { I: 1007, L: 1016, N: 1231, F: 1022, B: 1000, X: 1001, S: 1015 };
/** What JDBC sends for Java's String, Double and arrays. Mappers were written against these. */
const asInJdbc: TypesByKind = { ...certain, ...arrays, s: varchar, f: 701 };
/** A decimal, a uuid, a day, JSON and an enum are all strings here, so the server is left to tell which. */
const inferred: TypesByKind = { ...certain, f: numeric };
/** A function that takes any type needs to be told one, and so does a Date beside an interval. */
const asArguments: TypesByKind = { ...asInJdbc, f: numeric, d: timestamptz, D: 1185 };
/** An integer is no smallint to a function that takes one. */
const small: TypesByKind = { ...inferred, i: int2 };

/** No such operator or function, a mismatch, no cast, an ambiguity, a procedure taken for a function, and no type. */
const typeErrors = new Set(['42883', '42804', '42846', '42725', '42809', '42P08', '42P18']);
const undetermined = new Set(['42P08', '42P18']);

function fallbackFor(kind: string): number {
  return asArguments[kind] ?? (kind === 'U' ? (arrays.S ?? 0) : varchar);
}

/**
 * Gives one typing after another, each time being told why the server refused the last. It ends with the error that
 * says the most.
 */
export function* typings(plan: Plan, kinds: string, suffix: string): Generator<Typing, ServerError, ServerError> {
  const typesBy = (choose: (at: number) => TypesByKind): number[] =>
    Array.from(kinds, (kind, at) => choose(at)[kind] ?? (plan.nullTests.has(at) ? fallbackFor(kind) : 0));
  const choices = [
    () => asInJdbc,
    () => inferred,
    (at: number) =>
      plan.roles[at] === 'argument' || (plan.roles[at] !== 'plain' && kinds[at] === 'd') ? asArguments : inferred,
    () => small,
  ];
  const tried = new Set<string>();
  const errors: ServerError[] = [];
  for (const text of plan.procedureText === undefined ? [plan.text] : [plan.text, plan.procedureText]) {
    const isProcedure = !text.startsWith('select') && plan.verb === 'call';
    for (const choose of choices) {
      let types = typesBy(choose).map((type, at) => (isProcedure && kinds[at] === 'o' ? 0 : type));
      while (!tried.has(types.join() + text)) {
        tried.add(types.join() + text);
        const error: ServerError = yield { text: text + suffix, types, version };
        if (!typeErrors.has(error.code ?? '')) return error;
        const at = undetermined.has(error.code ?? '') ? Number(/\$(\d+)/.exec(error.message)?.[1]) - 1 : -1;
        if (types[at] === 0) types = types.with(at, fallbackFor(kinds.charAt(at)));
        else errors.push(error);
      }
    }
  }
  // The first only complains that a string is varchar.
  return errors[kinds.includes('s') ? 1 : 0] ?? errors[0] ?? new Error('the types of the values cannot be told');
}
