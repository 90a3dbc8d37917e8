import { isDeepStrictEqual } from 'node:util';

const hiddenStatePatterns = [
  // Private fields, as written or as compilers lower them.
  /\.#[\p{L}_$]|__(?:classP|p)rivate|_classPrivate/u,
  // The internal slots of a built-in class.
  /\[native code\]/,
  // A WeakMap keyed by the instance: `grams.get(this)`, or behind a helper, `secretsOf(this).grams = grams`.
  /\.(?:get|set|has)\(\s*this\s*[,)]|\(this\)\.[\w$]+\s*=[^=]/,
];

/** Methods that by convention take no argument and change nothing. */
const askable = ['toJSON', 'toString', 'valueOf'];

type Member = readonly [name: string, descriptor: { readonly get?: unknown; readonly value?: unknown }];

/** What a prototype and those above it define, short of Object's own. */
function membersOf(prototype: unknown): Member[] {
  if (prototype === null || prototype === undefined || prototype === Object.prototype) return [];
  return [
    ...Object.entries(Object.getOwnPropertyDescriptors(prototype)),
    ...membersOf(Object.getPrototypeOf(prototype)),
  ];
}

/** Whether the code of a class shows that it keeps state outside the fields of its instances. */
export function hasHiddenState(type: { readonly prototype: unknown }): boolean {
  const code = [type, ...membersOf(type.prototype).flatMap(([, { get, value }]) => [get, value])];
  return code.some((member) => {
    if (typeof member !== 'function') return false;
    const source = Function.prototype.toString.call(member);
    return hiddenStatePatterns.some((pattern) => pattern.test(source));
  });
}

function answerOf(instance: object, name: string, isMethod: boolean): unknown {
  try {
    const member: unknown = Reflect.get(instance, name);
    return isMethod ? Reflect.apply(member as () => unknown, instance, []) : member;
  } catch {
    return undefined;
  }
}

/**
 * Tries a copy of an instance, for state that its class's code does not give away. A copy that lost some answers with
 * nothing, or throws. Only then is the original asked too, since a getter may change its object.
 */
export function copyAnswersAlike(instance: object): boolean {
  const prototype = Object.getPrototypeOf(instance) as object;
  const members = membersOf(prototype).filter(([name]) => name !== 'constructor');
  // With methods and no fields, whatever it knows is kept elsewhere.
  if (members.length > 0 && Object.keys(instance).length === 0) return false;
  const copy = Object.create(prototype, Object.getOwnPropertyDescriptors(instance)) as object;
  return members.every(([name, { get }]) => {
    if (get === undefined && !askable.includes(name)) return true;
    const answer = answerOf(copy, name, get === undefined);
    const isNothing = answer === undefined || answer === null || Number.isNaN(answer);
    return !isNothing || isDeepStrictEqual(answer, answerOf(instance, name, get === undefined));
  });
}
