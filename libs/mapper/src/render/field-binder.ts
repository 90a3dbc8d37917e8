import type { SqlValue } from '../driver/driver.js';
import type { ParameterDefinition, TypeReference } from '../model/mapper-definition.js';
import type { Binder } from '../model/values/bind-value.js';
import { isObject } from '../model/values/property-path.js';
import type { TypeRegistry } from '../model/values/type-registry.js';

/** Binds a value that was read from a field of `owner`. */
export type FieldBinder = (value: unknown, owner: unknown) => SqlValue;

/**
 * A field is written as the type that it is read as. That is the type registered for its owner's class, or else
 * `declared`: all that is known of a plain object's field is what the statement's `parameterType` says.
 */
export function fieldBinder(
  types: TypeRegistry,
  parameter: ParameterDefinition,
  field: string,
  declared: TypeReference | undefined,
): FieldBinder {
  const binders = new Map<TypeReference | undefined, Binder>();
  let lastPrototype: unknown;
  let bind: Binder | undefined;
  return (value, owner) => {
    const prototype = isObject(owner) ? Reflect.getPrototypeOf(owner) : null;
    if (!bind || prototype !== lastPrototype) {
      const fieldType = isObject(owner) ? (types.fieldTypeOf(owner, field) ?? declared) : undefined;
      bind = binders.get(fieldType) ?? types.binderFor(parameter, fieldType);
      binders.set(fieldType, bind);
      lastPrototype = prototype;
    }
    return bind(value);
  };
}
