import type { Application } from '../application.js';
import { annotationOf, isStatic, lastName, type JavaType, type Method } from '../java/syntax.js';
import { objectType, selfType, type Type } from '../java/type-index.js';
import { exportName } from '../write/output.js';
import { call, docComment, enclosed, indented, keyOf, print, variableName } from '../write/print.js';
import type { TsFile } from '../write/ts-file.js';
import { defaultValue, initialValue } from './initial-values.js';
import {
  accessedProperty,
  allProperties,
  classChain,
  constructorsOf,
  readModel,
  type Model,
  type Property,
} from './read-model.js';
import { isPrimitive, javaTypeOf, orNull, shapeOf, tsTypeOf, type TypeUse } from './value-types.js';

/** The name under which options.ts registers the handler that does what a trimming setter did. */
export const trimmedType = 'TrimmedString';

/** Classes of libraries that add no column. */
const fieldless = /^(?:Object|Model|Page|PageDTO)$/;

function sameType(a: Type, b: Type): boolean {
  return (
    lastName(a.name) === lastName(b.name) &&
    a.source === b.source &&
    a.args.length === b.args.length &&
    a.args.every((arg, at) => sameType(arg, b.args[at] ?? objectType))
  );
}

/** Writes one class. */
class ClassWriter {
  readonly #file: TsFile;
  readonly #model: Model;
  readonly #parent: Type | undefined;
  readonly #inherited: readonly Property[];
  readonly #all: readonly Property[];

  constructor(
    readonly app: Application,
    readonly source: JavaType,
  ) {
    const { index, output } = app;
    const parent = index.superclassOf(selfType(source));
    this.#file = output.open(source);
    this.#model = readModel(index, source);
    this.#parent = parent && shapeOf(index, parent).kind === 'model' ? parent : undefined;
    this.#inherited = this.#parent ? allProperties(index, this.#parent) : [];
    this.#all = allProperties(index, selfType(source));
    if (parent && !this.#parent && !fieldless.test(lastName(parent.name)))
      app.notes.add(
        'model',
        source.place,
        `${source.name} extends ${parent.name}, whose fields are not known, so their columns are dropped. Import its module too, or add the fields.`,
      );
    for (const place of source.initializers)
      app.notes.add(
        'model',
        place,
        `A block of ${source.name} that runs for each new object is not moved. Write it in the constructor.`,
      );
  }

  write(argumentCount: number | undefined): void {
    const { source } = this;
    const parent = this.#parent?.source;
    if (parent) this.app.output.refer(parent, this.#file, 'value');
    const generics = source.typeParameters.length > 0 ? `<${source.typeParameters.join(', ')}>` : '';
    const heritage = this.#parent ? ` extends ${tsTypeOf(this.#parent, this.#use(source))}` : '';
    const fields = this.#model.properties.map((property) => this.#field(property));
    const members = [
      fields.join(fields.some((field) => field.startsWith('/**')) ? '\n\n' : '\n'),
      ...this.#constructorOf(argumentCount),
      ...this.#aliases(),
      ...this.#stubs(),
      this.#javaTypes(),
    ];
    const body = indented(`\n${members.filter(Boolean).join('\n\n')}`);
    this.app.output.add(
      this.#file,
      `${docComment(source.doc)}export class ${exportName(source)}${generics}${heritage} {${body}\n}`,
    );
  }

  #use({ place }: { place: TypeUse['place'] }): TypeUse {
    return { app: this.app, file: this.#file, place };
  }

  /** TypeScript lets no subclass give a field an unrelated type, as Java does. */
  #clashes({ name, type }: Property): boolean {
    return this.#inherited.some((above) => above.name === name && !sameType(above.type, type));
  }

  #typeOf(property: Property): string {
    if (this.#clashes(property)) return 'any';
    const type = tsTypeOf(property.type, this.#use(property.field));
    return isPrimitive(property.type) ? type : orNull(type);
  }

  #initialOf({ initial, type, owner, field }: Property): string {
    const value = initial && initialValue(initial, type, owner, this.#use(field));
    if (initial && value === undefined)
      this.app.notes.add(
        'model',
        field.place,
        `The initial value of ${owner.name}.${field.name} is Java code, and is not moved. Write it in the class.`,
      );
    return value ?? defaultValue(type);
  }

  #field(property: Property): string {
    const { name, field } = property;
    const doc = [...field.doc];
    for (const method of this.#model.code.filter((each) => accessedProperty(each) === name))
      doc.push(
        `Not moved: Java's ${method.name}() does more than ${method.parameters.length === 0 ? 'give' : 'store'} it.`,
      );
    if (this.#clashes(property))
      doc.push(`Its type is ${lastName(property.type.name)}, unlike that of the field that it hides.`);
    const override = this.#inherited.some((above) => above.name === name) ? 'override ' : '';
    return `${docComment(doc)}${override}${keyOf(name)}: ${this.#typeOf(property)} = ${this.#initialOf(property)};`;
  }

  /** MyBatis calls the one without parameters, unless there is none or a result map asks for another. */
  #constructorOf(argumentCount: number | undefined): string[] {
    const { source, app } = this;
    const all = constructorsOf(source);
    const plain = all.find(({ count }) => count === 0);
    const isMoved = (field: string): boolean => this.#model.properties.some((each) => each.field.name === field);
    if (plain?.method && !(plain.fields && [...(plain.method.assignments?.keys() ?? [])].every(isMoved)))
      app.notes.add(
        'model',
        plain.method.place,
        `The constructor of ${source.name} is Java code, and is not moved. Write it in the class.`,
      );
    const marked = all.find(({ method }) => method && annotationOf(method, 'AutomapConstructor'));
    const longest = all.toSorted((a, b) => b.count - a.count)[0];
    const chosen = all.find(({ count }) => count === argumentCount) ?? (plain ? undefined : (marked ?? longest));
    if (!chosen || chosen.count === 0) return [];
    const properties = chosen.fields?.flatMap((name) => this.#all.find(({ field }) => field.name === name) ?? []);
    const place = chosen.method?.place ?? source.place;
    if (properties?.length !== chosen.count) {
      app.notes.add(
        'model',
        place,
        `The constructor of ${source.name} does more than store its arguments, and is not moved: columns fill the fields of their names. Write it in the class.`,
      );
      return [];
    }
    if (!plain && !marked && argumentCount === undefined && all.length > 1)
      app.notes.add(
        'model',
        place,
        `${source.name} has several constructors, and only the longest is moved. Check that its selects fit that one.`,
      );
    const parameters = properties.map(
      (each) => `${variableName(each.name)}: ${this.#typeOf(each)} = ${this.#initialOf(each)}`,
    );
    const lines = [
      ...(this.#parent ? ['super();'] : []),
      ...properties.map(({ name }) => `this.${name} = ${variableName(name)};`),
    ];
    const written = `${enclosed('constructor(', parameters, ') {', 2)}${indented(`\n${lines.join('\n')}`)}\n}`;
    if (plain) return [written];
    const hasAbove =
      this.#parent &&
      classChain(app.index, this.#parent).some(
        (each) => each.source && constructorsOf(each.source).every(({ count }) => count > 0),
      );
    const names = print(
      properties.map(({ name }) => name),
      54,
    );
    return [written, `static ${hasAbove ? 'override ' : ''}readonly constructorArgs: readonly string[] = ${names};`];
  }

  /** The names that a getter, a setter or a method here must leave to others of its family. */
  #takenNames(): Set<string> {
    const { index } = this.app;
    const above = this.#parent
      ? classChain(index, this.#parent).flatMap(({ source }) => (source ? [readModel(index, source)] : []))
      : [];
    return new Set([
      'constructor',
      ...this.#all.map(({ name }) => name),
      ...above.flatMap(({ aliases, code }) => [
        ...aliases.keys(),
        ...code.map((method) => accessedProperty(method) ?? method.name),
      ]),
      ...index.subclassesOf(this.source).flatMap((below) => readModel(index, below).properties.map(({ name }) => name)),
    ]);
  }

  #aliases(): string[] {
    const taken = this.#model.aliases.size > 0 ? this.#takenNames() : undefined;
    return [...this.#model.aliases].flatMap(([alias, name]) => {
      const property = this.#all.find((each) => each.name === name);
      if (!property || taken?.has(alias)) return [];
      const type = this.#typeOf(property);
      return [
        `get ${alias}(): ${type} {\n  return this.${name};\n}`,
        `set ${alias}(value: ${type}) {\n  this.${name} = value;\n}`,
      ];
    });
  }

  #stub(method: Method, taken: Set<string>): string[] {
    const { source, app } = this;
    const property = isStatic(method) ? undefined : accessedProperty(method);
    const title = `${source.name}.${method.name}()`;
    if (this.#all.some(({ name }) => name === property)) {
      app.notes.add(
        'model',
        method.place,
        `${title} is Java code, and is not moved: the field holds its value unchanged. Write a getter or setter if that matters.`,
      );
      return [];
    }
    const words = app.notes.add(
      'model',
      method.place,
      `${title} is Java code, and is not moved. Write its body in the class.`,
    );
    const name = property ?? method.name;
    const kind = isStatic(method)
      ? 'static '
      : property === undefined
        ? ''
        : method.parameters.length === 0
          ? 'get '
          : 'set ';
    // Static methods are only listed: nothing of a mapper's calls them.
    if (kind === 'static ' || taken.has(name) || taken.has(kind + name) || this.#model.aliases.has(name)) return [];
    taken.add(kind + name);
    if (kind === '') taken.add(name);
    else if (this.#model.code.some((other) => other.name === name && !isStatic(other))) return [];
    const signature = { 'get ': '(): unknown', 'set ': '(_value: unknown)', '': '(..._args: unknown[]): unknown' }[
      kind
    ];
    const body = `throw ${call(this.#file.use('./support/types', 'notMoved'), [words], 10)};`;
    return [`${docComment(method.doc)}${kind}${name}${signature} {${indented(`\n${body}`)}\n}`];
  }

  #stubs(): string[] {
    if (this.#model.code.length === 0) return [];
    const taken = this.#takenNames();
    return this.#model.code.flatMap((method) => this.#stub(method, taken));
  }

  /** A generic parent's fields get their types here, where they are known. */
  #javaTypes(): string {
    const { index } = this.app;
    const own = this.#all.filter(
      ({ owner, field }) => owner === this.source || owner.typeParameters.includes(field.type.name),
    );
    const types = new Map(
      own.map(({ name, type, isTrimmed }) => [name, isTrimmed ? trimmedType : javaTypeOf(index, type)]),
    );
    for (const [alias, name] of this.#model.aliases)
      if (!this.#all.some((each) => each.name === alias)) types.set(alias, types.get(name));
    const head = `static ${this.#parent ? 'override ' : ''}readonly javaTypes: ${this.#file.use('./support/types', 'JavaTypes', 'type')} = `;
    return `${head}${print(Object.fromEntries(types), head.length + 3)};`;
  }
}

/** `argumentCount` is that of a result map that names a constructor of the class. */
export function writeModel(app: Application, source: JavaType, argumentCount: number | undefined): void {
  new ClassWriter(app, source).write(argumentCount);
}
