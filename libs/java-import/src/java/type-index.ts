import { groupBy } from '@tybatis/mapper/tooling';
import { lastName, type JavaType, type TypeSyntax } from './syntax.js';

/** A type with its names looked up. */
export interface Type {
  /** The full name, as far as the imports tell it. `[]` for an array. */
  readonly name: string;
  readonly args: readonly Type[];
  /** Present if it is among the sources. */
  readonly source?: JavaType | undefined;
  readonly isVariable?: boolean;
}

/** What the type parameters in a scope stand for. */
export type Bindings = ReadonlyMap<string, Type>;

export const objectType: Type = { name: 'Object', args: [] };

/** A parameter of a raw type stands for Object. */
export function bindingsOf({ source, args }: Type): Bindings {
  return new Map(source?.typeParameters.map((name, at) => [name, args[at] ?? objectType]));
}

/** The type as its own members see it. */
export function selfType(source: JavaType): Type {
  return {
    name: source.fullName,
    source,
    args: source.typeParameters.map((name) => ({ name, args: [], isVariable: true })),
  };
}

/** Finds types by name, as Java does: through nesting, imports, the package and wildcards. */
export class TypeIndex {
  /** Those that are left out, because an earlier file has a type of the same full name. */
  readonly repeated: JavaType[] = [];
  readonly #byName = new Map<string, JavaType>();
  #children: Map<JavaType | undefined, JavaType[]> | undefined;

  constructor(types: readonly JavaType[]) {
    const add = (type: JavaType): void => {
      this.#byName.set(type.fullName, type);
      type.nested.forEach(add);
    };
    for (const type of types) {
      if (this.#byName.has(type.fullName)) this.repeated.push(type);
      else add(type);
    }
  }

  get all(): JavaType[] {
    return [...this.#byName.values()];
  }

  /** By its full or binary name. */
  get(name: string): JavaType | undefined {
    return this.#byName.get(name) ?? this.#byName.get(name.replaceAll('$', '.'));
  }

  /** The full name of a type that is written in `scope`, or the name as written if no import tells. */
  fullName(name: string, scope: JavaType): string {
    const [head = '', ...rest] = name.split('.');
    return [this.#nestedName(head, scope) ?? this.#importedName(head, scope) ?? head, ...rest].join('.');
  }

  resolve({ name, args }: TypeSyntax, scope: JavaType, bindings: Bindings = bindingsOf(selfType(scope))): Type {
    const bound = bindings.get(name);
    if (bound) return bound;
    const fullName = this.fullName(name, scope);
    return { name: fullName, source: this.get(fullName), args: args.map((arg) => this.resolve(arg, scope, bindings)) };
  }

  superclassOf(type: Type): Type | undefined {
    const parent = type.source?.superclass && this.resolve(type.source.superclass, type.source, bindingsOf(type));
    return parent?.source === type.source ? undefined : parent;
  }

  /** At any depth. */
  subclassesOf(type: JavaType): JavaType[] {
    this.#children ??= groupBy(this.all, (each) => this.superclassOf(selfType(each))?.source);
    const found = new Set(this.#children.get(type));
    for (const each of found) for (const child of this.#children.get(each) ?? []) found.add(child);
    return [...found];
  }

  /** The type, and then all that it extends or implements, nearest first. */
  lineage(type: Type): Type[] {
    const found = [type];
    for (const each of found) {
      const { source } = each;
      if (!source) continue;
      for (const syntax of [...(source.superclass ? [source.superclass] : []), ...source.interfaces]) {
        const parent = this.resolve(syntax, source, bindingsOf(each));
        if (!found.some(({ name }) => name === parent.name)) found.push(parent);
      }
    }
    return found;
  }

  /** The type from a library, with one of these simple names, that a type is or inherits from. */
  libraryAncestor(type: Type, names: RegExp): Type | undefined {
    return this.lineage(type).find(({ name, source }) => !source && names.test(lastName(name)));
  }

  #importedName(name: string, { header: { imports, packageName } }: JavaType): string | undefined {
    const packages = [
      `${packageName}.`,
      ...imports.filter((each) => each.endsWith('*')).map((each) => each.slice(0, -1)),
    ];
    const found =
      imports.find((each) => lastName(each) === name) ??
      packages.map((each) => each + name).find((each) => this.#byName.has(each));
    const isSql = name === 'Date' && imports.includes('java.sql.*') && !imports.includes('java.util.*');
    return found ?? (isSql ? 'java.sql.Date' : undefined);
  }

  /** Nested types are inherited too. */
  #nestedName(name: string, scope: JavaType | undefined): string | undefined {
    if (!scope) return undefined;
    const owners = new Set([scope]);
    for (const owner of owners) {
      const found = owner.nested.find((nested) => nested.name === name);
      if (found) return found.fullName;
      for (const parent of [owner.superclass, ...owner.interfaces]) {
        const source = parent && this.#byName.get(this.#importedName(parent.name, owner) ?? parent.name);
        if (source) owners.add(source);
      }
    }
    return this.#nestedName(name, scope.outer);
  }
}
