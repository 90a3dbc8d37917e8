import type { ObjectPlan, PathStep, PropertyPlan, PropertySource } from './plan.js';
import { literal, type Program } from './program.js';

/** Written without brackets, `__proto__` in a literal would set the prototype. */
function literalKey(name: string): string {
  return name === '__proto__' ? `[${literal(name)}]` : literal(name);
}

function objectLiteral(values: ReadonlyMap<string, string>): string {
  return `{ ${[...values].map(([name, value]) => `${literalKey(name)}: ${value}`).join(', ')} }`;
}

export function lastStep({ path }: PropertyPlan): PathStep {
  return path.at(-1) ?? path[0];
}

function isJoinedList(source: PropertySource): boolean {
  return source.kind === 'join' && source.isCollection;
}

/** The code that makes one kind of object, held in the variable `name`, and reaches its properties. */
export class ObjectCode {
  constructor(
    private readonly program: Program,
    private readonly plan: ObjectPlan,
    private readonly name: string,
    private readonly setsNulls: boolean,
  ) {}

  /** `values` has the variable of each source that is read before the object exists. */
  create(values: ReadonlyMap<PropertySource, string>): string {
    const { type, args, properties } = this.plan;
    const dotted = properties.filter(({ path }) => path.length > 1);
    if (!type.resultClass) {
      const assignments = dotted.map((property) => this.#assign(property, values.get(property.source)));
      return `${this.name} = ${this.#literal(values)};\n${assignments.join('\n')}`;
    }
    const given = args.map((source) => (source && values.get(source)) ?? 'undefined');
    const assignments = properties.map((property) => this.#assign(property, values.get(property.source)));
    const blanks = new Set(properties.map(({ path }) => this.#blank(path[0])));
    const created = `${this.name} = new ${this.program.constant(type.resultClass)}(${given.join(', ')});`;
    return [created, ...assignments, ...blanks].join('\n');
  }

  /** The object that holds a property. Those on the way to a dotted one are made as needed. */
  owner({ path }: PropertyPlan): string {
    return path
      .slice(0, -1)
      .reduce((code, step, depth) => `(${code}[${literal(step.name)}] ??= ${this.#empty(path, depth)})`, this.name);
  }

  property(property: PropertyPlan): string {
    return `${this.owner(property)}[${literal(lastStep(property).name)}]`;
  }

  /** One literal with every property gives all objects of a plan one shape. */
  #literal(values: ReadonlyMap<PropertySource, string>): string {
    const initial = new Map<string, string>();
    for (const { path, source } of this.plan.properties) {
      const earlier = initial.get(path[0].name);
      const value = path.length > 1 ? undefined : isJoinedList(source) ? '[]' : values.get(source);
      const overrides = earlier === undefined || this.setsNulls;
      initial.set(
        path[0].name,
        value === undefined ? (earlier ?? 'null') : overrides ? value : `${value} ?? ${earlier}`,
      );
    }
    return objectLiteral(initial);
  }

  #assign(property: PropertyPlan, value: string | undefined): string {
    const target = this.property(property);
    if (isJoinedList(property.source)) return `${target} ??= [];`;
    if (value === undefined) return '';
    const assignment = `${target} = ${value};`;
    return this.setsNulls && property.path.length === 1 ? assignment : `if (${value} !== null) ${assignment}`;
  }

  /** A field keeps what its class initialises it to, as in Java. */
  #blank({ name, isAccessor }: PathStep): string {
    const field = `${this.name}[${literal(name)}]`;
    return isAccessor ? '' : `if (${field} === undefined) ${field} = null;`;
  }

  #empty(path: readonly PathStep[], depth: number): string {
    const resultClass = path[depth]?.resultClass;
    if (resultClass) return `new ${this.program.constant(resultClass)}()`;
    const names = this.plan.properties
      .filter((other) => path.slice(0, depth + 1).every(({ name }, index) => other.path[index]?.name === name))
      .flatMap((other) => other.path[depth + 1]?.name ?? []);
    return names.every((name) => /^\d+$/.test(name))
      ? '[]'
      : objectLiteral(new Map(names.map((name) => [name, 'null'])));
  }
}
