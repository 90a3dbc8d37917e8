import { contains, entryCount } from '../collection-methods.js';
import { javaEquals } from '../compare.js';
import { intArgument, javaTrim, listArgument, textArgument, textOf } from '../convert.js';
import { byNames } from '../method-table.js';
import { equalsIgnoreCase, isBlank as isBlankText } from '../string-methods.js';
import { isCollection, isMapLike, isPlainObject, sizeOf } from '../values.js';
import { spread } from './jdk.js';
import type { StaticClass, StaticMember } from './static-class.js';

type Members = Readonly<Record<string, StaticMember>>;

function size(value: unknown): number {
  if (value === null) return 0;
  if (isCollection(value)) return sizeOf(value);
  if (isMapLike(value)) return value instanceof Map || isPlainObject(value) ? entryCount(value) : 1;
  return textOf(value).length;
}

const isEmpty = (value: unknown): boolean => size(value) === 0;
const isBlank = (value: unknown): boolean => value === null || isBlankText(textOf(value));
const sameLetters = (left: unknown, right: unknown): boolean =>
  left === null ? right === null : equalsIgnoreCase(textOf(left), right);

/** These libraries pass a null string through. */
function change(operate: (text: string, ...args: unknown[]) => unknown): StaticMember {
  return (text, ...args) => (text === null ? null : operate(textArgument(text), ...args));
}

function search(test: (text: string, part: string) => boolean): StaticMember {
  return (text, part) => text !== null && part !== null && test(textArgument(text), textArgument(part));
}

function cutAt(text: string, separator: unknown): [before: string, after: string] {
  const at = text.indexOf(textArgument(separator));
  return at < 0 ? [text, ''] : [text.slice(0, at), text.slice(at + textArgument(separator).length)];
}

function joinItems(items: unknown, separator: unknown = '', textOfNull = 'null'): string | null {
  if (items === null) return null;
  return listArgument(items)
    .map((item) => textOf(item ?? textOfNull))
    .join(textArgument(separator ?? ''));
}

function splitAtAny(text: string, separators: unknown = null): string[] {
  const isSeparator = (char: string): boolean =>
    separators === null ? isBlankText(char) : textArgument(separators).includes(char);
  const parts: string[] = [];
  let start = 0;
  for (let at = 0; at <= text.length; at += 1) {
    if (at < text.length && !isSeparator(text.charAt(at))) continue;
    if (at > start) parts.push(text.slice(start, at));
    start = at + 1;
  }
  return parts;
}

const emptiness: Members = {
  'isEmpty isNullOrEmpty': isEmpty,
  'isNotEmpty hasLength': (value) => !isEmpty(value),
};

const strings: Members = {
  ...emptiness,
  EMPTY: '',
  isBlank,
  'isNotBlank hasText': (value) => !isBlank(value),
  'isAnyBlank hasBlank': (...values) => spread(values).some(isBlank),
  'isAnyEmpty hasEmpty': (...values) => spread(values).some(isEmpty),
  'isNoneBlank isAllNotBlank': (...values) => !spread(values).some(isBlank),
  'isNoneEmpty isAllNotEmpty': (...values) => !spread(values).some(isEmpty),
  isAllBlank: (...values) => spread(values).every(isBlank),
  isAllEmpty: (...values) => spread(values).every(isEmpty),
  isNumeric: (value) => value !== null && /^\p{Nd}+$/u.test(textArgument(value)),
  length: size,
  equals: javaEquals,
  equalsIgnoreCase: sameLetters,
  equalsAny: (value, ...others) => contains(spread(others), value),
  equalsAnyIgnoreCase: (value, ...others) => spread(others).some((other) => sameLetters(value, other)),
  contains: search((text, part) => text.includes(part)),
  containsIgnoreCase: search((text, part) => text.toLowerCase().includes(part.toLowerCase())),
  'startsWith startWith': search((text, part) => text.startsWith(part)),
  'endsWith endWith': search((text, part) => text.endsWith(part)),
  'trim trimWhitespace': change(javaTrim),
  trimToEmpty: (value) => javaTrim(textArgument(value ?? '')),
  trimToNull: change((text) => javaTrim(text) || null),
  emptyToNull: change((text) => text || null),
  upperCase: change((text) => text.toUpperCase()),
  lowerCase: change((text) => text.toLowerCase()),
  'defaultString nullToEmpty nullToDefault': (value, fallback = '') => value ?? fallback,
  'defaultIfEmpty emptyToDefault': (value, fallback) => (isEmpty(value) ? fallback : value),
  'defaultIfBlank blankToDefault': (value, fallback) => (isBlank(value) ? fallback : value),
  replace: change((text, part, by) =>
    isEmpty(part) || by === null ? text : text.replaceAll(textArgument(part), () => textArgument(by)),
  ),
};

const commonsStrings: Members = {
  ...strings,
  split: change(splitAtAny),
  join: (items, separator) => joinItems(items, separator, ''),
  substring: change((text, from, to = text.length) => text.slice(intArgument(from), intArgument(to))),
  substringBefore: change((text, separator) => cutAt(text, separator)[0]),
  substringAfter: change((text, separator) => cutAt(text, separator)[1]),
  left: change((text, length) => text.substring(0, intArgument(length))),
  right: change((text, length) => text.substring(text.length - intArgument(length))),
  leftPad: change((text, length, pad = ' ') => text.padStart(intArgument(length), textArgument(pad))),
  rightPad: change((text, length, pad = ' ') => text.padEnd(intArgument(length), textArgument(pad))),
};

const springStrings: Members = {
  ...strings,
  'collectionToCommaDelimitedString arrayToCommaDelimitedString': (items) => joinItems(items ?? [], ','),
  commaDelimitedListToStringArray: (text) => (isEmpty(text) ? [] : textArgument(text).split(',')),
};

const hutoolStrings: Members = {
  ...strings,
  'split splitToArray': (text, separator) => (text === null ? [] : textArgument(text).split(textArgument(separator))),
  join: (separator, ...items) => joinItems(spread(items), separator),
  toUnderlineCase: change((text) => text.replaceAll(/(?<=[a-z\d])[A-Z]/g, '_$&').toLowerCase()),
};

const collections: Members = {
  ...emptiness,
  'size getLength length': size,
  contains: (items, wanted) => items !== null && contains(listArgument(items), wanted),
  containsAny: (items, ...others) =>
    items !== null && spread(others).some((other) => contains(listArgument(items), other)),
  emptyIfNull: (items) => items ?? [],
  join: (items, separator) => joinItems(items, separator),
};

const objects: Members = {
  ...emptiness,
  isNull: (value) => value === null,
  isNotNull: (value) => value !== null,
  allNotNull: (...values) => !values.includes(null),
  anyNotNull: (...values) => values.some((value) => value !== null),
  'equals equal nullSafeEquals': javaEquals,
  notEqual: (left, right) => !javaEquals(left, right),
  'defaultIfNull firstNonNull': (...values) => values.find((value) => value !== null),
};

const booleans: Members = {
  isTrue: (value) => value === true,
  isFalse: (value) => value === false,
  isNotTrue: (value) => value !== true,
  isNotFalse: (value) => value !== false,
};

function within(packages: string, classes: Readonly<Record<string, Members>>): [string, StaticClass][] {
  return [...byNames(classes)].flatMap(([name, members]) =>
    packages.split(' ').map((prefix): [string, StaticClass] => [`${prefix}.${name}`, byNames(members)]),
  );
}

export const libraryClasses: ReadonlyMap<string, StaticClass> = new Map([
  ...within('org.apache.commons.lang org.apache.commons.lang3', {
    StringUtils: commonsStrings,
    ObjectUtils: objects,
    ArrayUtils: collections,
    BooleanUtils: booleans,
  }),
  ...within('org.apache.commons.collections org.apache.commons.collections4', {
    CollectionUtils: collections,
    MapUtils: emptiness,
  }),
  ...within('org.springframework.util', {
    StringUtils: springStrings,
    CollectionUtils: collections,
    ObjectUtils: objects,
  }),
  ...within('cn.hutool.core', {
    'util.StrUtil text.CharSequenceUtil': hutoolStrings,
    'collection.CollUtil collection.CollectionUtil util.ArrayUtil': collections,
    'util.ObjectUtil util.ObjUtil': objects,
    'util.BooleanUtil': booleans,
    'map.MapUtil': emptiness,
  }),
  ...within('com.google.common.base', { Strings: strings }),
  ...within('com.baomidou.mybatisplus.core.toolkit', {
    StringUtils: strings,
    CollectionUtils: collections,
    ObjectUtils: objects,
  }),
]);
