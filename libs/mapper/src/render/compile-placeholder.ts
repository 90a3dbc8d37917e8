import type { ParameterDefinition } from '../model/mapper-definition.js';
import type { SqlValue } from '../driver/driver.js';
import { didYouMean } from '../base/suggest.js';
import { TybatisError, type SourceLocation } from '../base/tybatis-error.js';
import { nameEvaluator, type Evaluate } from './expression/bindings.js';
import { failureIn } from './expression/compile-expression.js';
import { hasField } from './expression/fields.js';
import { stepReader } from './expression/members.js';
import { entriesOf, isMapLike, plain } from './expression/values.js';
import { pathSteps } from '../model/syntax/placeholders.js';
import { writePath } from '../model/values/property-path.js';
import { fieldBinder, type FieldBinder } from './field-binder.js';
import { LateValue, type Frame, type Scope } from './frame.js';

export interface ValueReader {
  (frame: Frame): SqlValue | LateValue;
  /** Present when it reads a loop's item, or one field of that. */
  readonly itemPath?: { readonly slot: number; readonly field: string | undefined; readonly bind: FieldBinder };
}

function refuseMissing(owner: unknown, name: string): void {
  if (isMapLike(owner) && hasField(owner, name)) return;
  const names = isMapLike(owner) ? entriesOf(owner).map(([key]) => String(key)) : [];
  throw new TybatisError('INVALID_PARAMETER', `"${name}" is missing${didYouMean(name, names)}`);
}

function headReader(name: string, scope: Scope): Evaluate {
  const loopSlot = scope.loopSlots.get(name);
  if (loopSlot !== undefined) return ({ slots }) => slots[loopSlot];
  const read = nameEvaluator(name, scope);
  if (!scope.env.settings.strictParameters) return read;
  return (bindings) => {
    const value = read(bindings);
    if (value === undefined) refuseMissing(bindings.params, name);
    return value;
  };
}

function withStep(readOwner: Evaluate, step: string, isStrict: boolean): Evaluate {
  const read = stepReader(step);
  if (!isStrict) return (bindings) => read(readOwner(bindings));
  return (bindings) => {
    const owner = readOwner(bindings);
    const value = read(owner);
    if (value === undefined && isMapLike(owner)) refuseMissing(owner, step);
    return value;
  };
}

/** The name of a loop's item is one step, even if it has dots. */
function stepsIn(property: string, { loopSlots }: Scope): [string, ...string[]] {
  const item = [...loopSlots.keys()].find((name) => name.includes('.') && `${property}.`.startsWith(`${name}.`));
  return item === undefined ? pathSteps(property) : [item, ...pathSteps(property).slice(item.split('.').length)];
}

/** The names of the `<bind>` tags that write into `head`, as `<bind name="user.name">` does into `user`. */
function bindsInto(head: string, { bound, loopSlots }: Scope): string[] {
  return loopSlots.has(head) ? [] : [...bound].filter((name) => name.startsWith(`${head}.`));
}

/** As in MyBatis, dotted binds make an object of their own, which hides the whole parameter from a `#{}`. */
function withDottedBinds(head: string, scope: Scope): Evaluate {
  const readHead = headReader(head, scope);
  const binds = bindsInto(head, scope).map(
    (name) => [name.slice(head.length + 1), scope.slots.get(name) ?? -1] as const,
  );
  if (binds.length === 0) return readHead;
  return (bindings) => {
    let holder: object | undefined;
    for (const [path, slot] of binds) {
      const value = plain(bindings.slots[slot]);
      if (value !== null) writePath((holder ??= {}), path, value);
    }
    return holder ?? readHead(bindings);
  };
}

function pathReader([head, ...steps]: [string, ...string[]], scope: Scope): Evaluate {
  const isStrict = scope.env.settings.strictParameters;
  const read = steps.reduce((owner, step) => withStep(owner, step, isStrict), withDottedBinds(head, scope));
  if (scope.loopSlots.has(head) || head === '_databaseId' || (head === '_parameter' && steps.length > 0)) return read;
  // A lone value fills every placeholder, whatever its path.
  const slot = scope.slots.get(head);
  return (bindings) => {
    const isLone = bindings.shape === 'value' && bindings.params !== undefined;
    return isLone && (slot === undefined || bindings.slots[slot] === undefined) ? bindings.params : read(bindings);
  };
}

const readParams: Evaluate = ({ params }) => params;

interface Binding {
  readonly bind: FieldBinder;
  /** Absent where the value's owner makes no difference. */
  readonly readOwner?: Evaluate;
}

/** A type that the placeholder names wins. Then comes its field's, or the `parameterType` of a lone value. */
function bindingOf(parameter: ParameterDefinition, path: [string, ...string[]], scope: Scope): Binding {
  const { types } = scope.env;
  const bind = types.binderFor(parameter);
  const [head, ...steps] = path;
  const isItem = scope.loopSlots.has(head);
  const isVariable = scope.slots.has(head) || head === '_databaseId';
  if (parameter.javaType !== undefined || (isVariable && steps.length === 0)) return { bind };
  if (types.isEnum(scope.parameterType) && !isVariable) {
    const bindMember = types.binderFor(parameter, scope.parameterType);
    return { bind: (value, params) => (params === value ? bindMember : bind)(value), readOwner: readParams };
  }
  if (!types.hasFieldTypes) return { bind };

  // With a list, parameterType names the type of its items.
  const fields = isItem || head === '_parameter' ? steps : path;
  const declared = isVariable && !isItem ? undefined : types.typeAt(scope.parameterType, fields);
  const readOwner = steps.length === 0 ? readParams : pathReader([head, ...steps.slice(0, -1)], scope);
  return { bind: fieldBinder(types, parameter, steps.at(-1) ?? head, declared), readOwner };
}

function late(value: LateValue): ValueReader {
  return (frame) => {
    frame.hasLateValues = true;
    return value;
  };
}

export function compilePlaceholder(
  parameter: ParameterDefinition,
  scope: Scope,
  location: SourceLocation,
): ValueReader {
  const { property, mode = 'IN' } = parameter;
  if (mode === 'OUT') return late(new LateValue(parameter, () => null));
  const path = stepsIn(property, scope);
  const readPath = pathReader(path, scope);
  const { bind, readOwner } = bindingOf(parameter, path, scope);
  const read = (frame: Frame): SqlValue => {
    try {
      return bind(plain(readPath(frame)), readOwner?.(frame));
    } catch (error) {
      throw failureIn(`#{${property}}`, error, location, 'INVALID_PARAMETER');
    }
  };

  const [head, field, ...deeper] = path;
  const loopSlot = scope.loopSlots.get(head);
  if (mode === 'IN' && loopSlot !== undefined && deeper.length === 0)
    return Object.assign(read, { itemPath: { slot: loopSlot, field, bind } });
  const name = bindsInto(head, scope).find((bound) => bound === property) ?? bindsInto(head, scope)[0] ?? head;
  const slot = scope.bound.has(name) && loopSlot === undefined ? scope.slots.get(name) : undefined;
  if (mode === 'IN' && slot === undefined) return read;
  // MyBatis reads values last of all, so a `<bind>` also reaches a `#{}` written before it.
  const readLate = late(new LateValue(parameter, read));
  if (mode === 'INOUT' || slot === undefined || !scope.boundInLoop.has(name)) return readLate;
  return (frame) => (frame.slots[slot] === undefined ? readLate(frame) : read(frame));
}
