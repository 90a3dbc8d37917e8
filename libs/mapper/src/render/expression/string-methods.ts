import { order } from './compare.js';
import { dateArgument, intArgument, javaTrim, numberArgument, textArgument, textOf } from './convert.js';
import { matchesWhole, replaceMatches, split } from './java-regex.js';
import { byNames, type Method, type MethodTable } from './method-table.js';
import { dateMethods, numberMethods } from './scalar-methods.js';
import { fail, isNumeric } from './values.js';

/** Java's `isWhitespace` leaves out the spaces that do not break. */
function isWhitespace(char: string): boolean {
  return /[^\S\u00a0\u2007\u202f\ufeff]/.test(char) || (char >= '\x1c' && char <= '\x1f');
}

function stripLeading(text: string): string {
  let start = 0;
  while (isWhitespace(text.charAt(start))) start += 1;
  return text.slice(start);
}

function stripTrailing(text: string): string {
  let end = text.length;
  while (isWhitespace(text.charAt(end - 1))) end -= 1;
  return text.slice(0, end);
}

export function isBlank(text: string): boolean {
  return stripLeading(text) === '';
}

export function checkRange(start: number, end: number, length: number): void {
  if (start < 0 || start > end || end > length) fail(`the range ${start} to ${end} is outside a length of ${length}`);
}

function substring(text: string, from: unknown, to: unknown = text.length): string {
  const [start, end] = [intArgument(from), intArgument(to)];
  checkRange(start, end, text.length);
  return text.slice(start, end);
}

function compareText(left: string, right: string): number {
  for (let at = 0; at < left.length && at < right.length; at += 1) {
    if (left[at] !== right[at]) return left.charCodeAt(at) - right.charCodeAt(at);
  }
  return left.length - right.length;
}

export function equalsIgnoreCase(text: string, other: unknown): boolean {
  return other !== null && text.toLowerCase() === textOf(other).toLowerCase();
}

function sought(value: unknown): string {
  return typeof value === 'number' ? String.fromCodePoint(value) : textArgument(value);
}

/** DECIMAL, wide BIGINT and DATE values are strings here, and mappers call the methods of their Java types on them. */
function borrowed<Target>(
  methods: MethodTable<Target>,
  convert: (text: string) => Target,
): Record<string, Method<string>> {
  const borrow =
    (method: Method<Target>): Method<string> =>
    (text, ...args) =>
      method(convert(text), ...args);
  return Object.fromEntries(Array.from(methods, ([name, method]) => [name, borrow(method)]));
}

export const stringMethods = byNames<Method<string>>({
  ...borrowed(numberMethods, numberArgument),
  ...borrowed(dateMethods, dateArgument),
  length: (text) => text.length,
  isEmpty: (text) => text === '',
  isBlank,
  trim: javaTrim,
  strip: (text) => stripTrailing(stripLeading(text)),
  stripLeading,
  stripTrailing,
  toUpperCase: (text) => text.toUpperCase(),
  toLowerCase: (text) => text.toLowerCase(),
  // An enum is passed as its name.
  'name intern toPlainString': (text) => text,
  equalsIgnoreCase,
  contentEquals: (text, other) => text === textArgument(other),
  compareTo: (text, other) =>
    isNumeric(other) ? order(numberArgument(text), other) : compareText(text, textArgument(other)),
  compareToIgnoreCase: (text, other) => compareText(text.toLowerCase(), textArgument(other).toLowerCase()),
  contains: (text, part) => text.includes(textArgument(part)),
  startsWith: (text, part, from = 0) => text.startsWith(textArgument(part), intArgument(from)),
  endsWith: (text, part) => text.endsWith(textArgument(part)),
  indexOf: (text, part, from = 0) => text.indexOf(sought(part), intArgument(from)),
  lastIndexOf: (text, part, from = text.length) =>
    intArgument(from) < 0 ? -1 : text.lastIndexOf(sought(part), intArgument(from)),
  charAt: (text, at) => substring(text, at, intArgument(at) + 1),
  'substring subSequence': substring,
  concat: (text, other) => text + textArgument(other),
  repeat: (text, times) => text.repeat(intArgument(times)),
  replace: (text, part, by) => text.replaceAll(textArgument(part), () => textArgument(by)),
  replaceAll: (text, pattern, by) => replaceMatches(text, textArgument(pattern), textArgument(by), 'all'),
  replaceFirst: (text, pattern, by) => replaceMatches(text, textArgument(pattern), textArgument(by), 'first'),
  matches: (text, pattern) => matchesWhole(text, textArgument(pattern)),
  split: (text, pattern, limit = 0) => split(text, textArgument(pattern), intArgument(limit)),
  toCharArray: (text) => text.split(''),
  getBytes: (text) => Buffer.from(text),
  hashCode: (text) => text.split('').reduce((hash, char) => (Math.imul(hash, 31) + char.charCodeAt(0)) | 0, 0),
});
