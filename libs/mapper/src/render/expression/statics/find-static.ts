import { didYouMean } from '../../../base/suggest.js';
import { TybatisError } from '../../../base/tybatis-error.js';
import type { Statics } from '../../../model/environment.js';
import { NameTable } from '../../../model/values/name-table.js';
import { memberOf } from '../fields.js';
import { jdkClasses } from './jdk.js';
import { libraryClasses } from './libraries.js';

/** Gets no arguments for a field. */
export type StaticAccess = (args: readonly unknown[] | undefined) => unknown;

function registeredMember(owner: object, name: string): unknown {
  if (typeof owner !== 'function') return memberOf(owner, name);
  if (name === 'new') return (...args: unknown[]): unknown => Reflect.construct(owner, args);
  const isMachinery = name === 'prototype' || (name in Function.prototype && !Object.hasOwn(owner, name));
  return isMachinery ? undefined : memberOf(owner, name);
}

/** What the application registered comes before what is built in. A missing member fails only when it is used. */
export function findStatic(statics: Statics, className: string, name: string): StaticAccess {
  const owner = new NameTable(Object.entries(statics)).find(className);
  const builtIn =
    jdkClasses.get(className) ?? jdkClasses.get(`java.lang.${className}`) ?? libraryClasses.get(className);
  return (args) => {
    const registered = owner && registeredMember(owner, name);
    const member = registered === undefined ? builtIn?.get(name) : registered;
    if (typeof member === 'function' && args) return member.apply(owner, args) as unknown;
    if (typeof member !== 'function' && member !== undefined && !args) return member;
    const label = name === 'new' ? `new ${className}` : `@${className}@${name}`;
    const hint =
      owner || builtIn
        ? didYouMean(name, [...Object.getOwnPropertyNames(owner ?? {}), ...(builtIn?.keys() ?? [])])
        : didYouMean(className, Object.keys(statics));
    throw new TybatisError('NOT_REGISTERED', `${label}${args ? '()' : ''} is not registered in statics${hint}`);
  };
}
