import type { TypeReference } from '../model/mapper-definition.js';
import type { Environment } from '../model/environment.js';
import { plainType, type Field, type ObjectType } from '../model/values/object-type.js';
import { stepsOf } from '../model/values/property-path.js';
import type { PathStep, PropertyPlan } from './plan.js';

/** Where a value goes, and the type that the application declared for that field. */
export interface Target {
  readonly path: PropertyPlan['path'];
  readonly fieldType: TypeReference | undefined;
}

const dottedNames = /^[\p{L}_$][\p{L}\p{N}_$]*(?:\.[\p{L}_$][\p{L}\p{N}_$]*)+$/u;

function unshouted(word: string): string {
  return word === word.toUpperCase() ? word.toLowerCase() : word;
}

/** The field that a Java class would most likely have for a label. */
function likelyField(label: string, isCamelCase: boolean): string {
  const words = (isCamelCase ? label.split('_').filter(Boolean) : [label]).map(unshouted);
  const cased = words.map((word, index) => {
    const initial = word.charAt(0);
    return (index === 0 ? initial.toLowerCase() : initial.toUpperCase()) + word.slice(1);
  });
  return cased.join('') || label;
}

function unknownField(name: string): Field {
  return { name, type: undefined, isAccessor: false };
}

function fieldForLabel(type: ObjectType, label: string, isCamelCase: boolean): Field | undefined {
  if (type.style === 'map') {
    const name = type.renameKey?.(label) ?? label;
    return { ...unknownField(name), type: type.fields.get(name.toLowerCase())?.type };
  }
  const known = type.fields.get((isCamelCase ? label.replaceAll('_', '') : label).toLowerCase());
  if (known !== undefined || type.isClosed) return known;
  return unknownField(type.style === 'untyped' && !isCamelCase ? label : likelyField(label, isCamelCase));
}

function isInherited(name: string): boolean {
  return name in Object.prototype;
}

/** Turns property names and column labels into paths that cannot reach a prototype. */
export class PropertyNames {
  constructor(private readonly env: Environment) {}

  /** For a `property` that a mapper names. */
  named(type: ObjectType, property: string): Target | undefined {
    return this.#follow(type, stepsOf(property), (owner, name) => {
      const field = owner.fields.get(name.toLowerCase());
      return field?.name === name ? field : unknownField(name);
    });
  }

  /** For auto-mapping. A label such as `count(p.id)` is one name, and not a path. */
  forLabel(type: ObjectType, label: string, mayNest = true): Target | undefined {
    const isPath = mayNest && dottedNames.test(label) && !label.split('.').some(isInherited);
    const isCamelCase = this.env.settings.mapUnderscoreToCamelCase;
    return this.#follow(type, isPath ? label.split('.') : [label], (owner, step) =>
      fieldForLabel(owner, step, isCamelCase),
    );
  }

  #follow(
    type: ObjectType,
    steps: readonly string[],
    fieldOf: (owner: ObjectType, step: string) => Field | undefined,
  ): Target | undefined {
    const path: PathStep[] = [];
    let owner = type;
    let fieldType: TypeReference | undefined;
    for (const [index, step] of steps.entries()) {
      const field = fieldOf(owner, step);
      // Only the literal that makes a plain object can give it such a name as a property of its own.
      if (!field || (isInherited(field.name) && (steps.length > 1 || type.resultClass))) return undefined;
      fieldType = field.type;
      const next = index < steps.length - 1 && fieldType !== undefined && this.env.types.resultType(fieldType);
      owner = next && next.kind === 'object' ? next : plainType(owner.style);
      path.push({ name: field.name, isAccessor: field.isAccessor, resultClass: owner.resultClass });
    }
    const [first, ...rest] = path;
    return first && { path: [first, ...rest], fieldType };
  }
}
