import { itemStep, keyStep } from '../branches/expressions.js';
import type { Shape } from './parameter-shape.js';
import { named, orNull, print, union, type TsProperty, type TsType } from './ts-type.js';

const loneListNames = ['list', 'collection', 'array'];

function isOptional(shape: Shape): boolean {
  return !shape.isNeeded || shape.isTestedForNull || shape.mayBeAbsent;
}

function takesNull(shape: Shape): boolean {
  return shape.isTestedForNull || (shape.isBound && !shape.refusesNull && shape.type !== undefined);
}

function objectType(shape: Shape): TsType {
  const properties = new Map<string, TsProperty>();
  for (const [name, child] of shape.children) {
    // An Example checks its own conditions. What the XML makes of their values would fit no Example.
    const type =
      name === 'oredCriteria' && child.children.has(itemStep) ? named('readonly object[]') : valueType(child);
    properties.set(name, { type: orNull(type, takesNull(child)), isOptional: isOptional(child) });
  }
  return { kind: 'object', properties, isOpen: false };
}

function containerType(shape: Shape): TsType {
  const [item, key] = [shape.children.get(itemStep), shape.children.get(keyStep)];
  if (item) {
    const argument = orNull(valueType(item), takesNull(item));
    // An index that is used as text is the key of a map.
    const isMap = key?.type !== undefined && print(key.type).startsWith('string');
    return isMap ? { kind: 'generic', name: 'Entries', argument } : { kind: 'array', item: argument, isReadonly: true };
  }
  return objectType(shape);
}

/** One parameter can be a list in one branch and a single value in another. */
function valueType(shape: Shape): TsType {
  const single = shape.type ?? named(shape.isBound ? 'SqlValue' : 'unknown');
  if (shape.children.size === 0) return single;
  return shape.isBound && print(single) !== 'unknown' ? union([containerType(shape), single]) : containerType(shape);
}

/** What a call may pass in place of an object with one property: a lone value answers to any name. */
function loneType(root: Shape): TsType[] {
  const [only, another] = root.children;
  if (!only || another) return [];
  const [name, shape] = only;
  if (shape.children.size > 0)
    return loneListNames.includes(name) && shape.children.has(itemStep) ? [valueType(shape)] : [];
  const type = valueType(shape);
  return shape.mayBeAbsent || print(type) === 'unknown' ? [] : [type];
}

export function parameterType(root: Shape): TsType {
  if (root.children.size === 0 && !root.isBound && !root.type) return named('NoParameters');
  if (root.children.size === 0 || root.children.has(itemStep)) return orNull(valueType(root), root.isTestedForNull);
  const canBeLeftOut =
    root.isTestedForNull || [...root.children.values()].every((child) => isOptional(child) && !child.mayBeAbsent);
  return union([objectType(root), ...loneType(root), ...(canBeLeftOut ? [named('undefined')] : [])]);
}
