import { TybatisError } from '../../base/tybatis-error.js';

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** What every object inherits, such as `constructor` and `__proto__`, is a property only where it is the object's own. */
function isBuiltIn(target: object, name: string): boolean {
  return name in Object.prototype && !Object.hasOwn(target, name);
}

function readProperty(target: unknown, name: string): unknown {
  if (target instanceof Map) return target.get(name);
  return isObject(target) && !isBuiltIn(target, name) ? Reflect.get(target, name) : undefined;
}

function writeProperty(target: object, name: string, value: unknown): void {
  if (target instanceof Map) target.set(name, value);
  else if (!isBuiltIn(target, name)) (target as Record<string, unknown>)[name] = value;
  else Object.defineProperty(target, name, { value, writable: true, enumerable: true, configurable: true });
}

export function stepsOf(path: string): string[] {
  return path.replaceAll(/\[(\w+)\]/g, '.$1').split('.');
}

/** The value at `a.b` or `a[0].b`, through objects and Maps; undefined where a step is missing. */
export function readPath(target: unknown, path: string): unknown {
  return /[.[]/.test(path) ? stepsOf(path).reduce(readProperty, target) : readProperty(target, path);
}

/** Sets the value at a path, and creates the objects on the way that are missing. */
export function writePath(target: object, path: string, value: unknown): void {
  const steps = /[.[]/.test(path) ? stepsOf(path) : [path];
  const last = steps.pop() ?? path;
  let owner = target;
  for (const step of steps) {
    const existing = readProperty(owner, step);
    const next = existing ?? {};
    if (!isObject(next)) throw new TybatisError('INVALID_ARGUMENT', `cannot set "${path}": "${step}" is not an object`);
    if (next !== existing) writeProperty(owner, step, next);
    owner = next;
  }
  writeProperty(owner, last, value);
}
