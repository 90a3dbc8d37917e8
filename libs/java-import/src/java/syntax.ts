import type { Place } from '../notes.js';

/** A type as it was written. An array has the name `[]` and its item as the only argument. */
export interface TypeSyntax {
  readonly name: string;
  readonly args: readonly TypeSyntax[];
}

/** The expressions that can be a constant, an initial value or an annotation's value. */
export type Expression =
  | { readonly kind: 'literal'; readonly value: string | number | bigint | boolean | null }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'operation'; readonly operator: string; readonly operands: readonly Expression[] }
  | { readonly kind: 'list'; readonly items: readonly Expression[] }
  | { readonly kind: 'class'; readonly name: string }
  | { readonly kind: 'new' | 'call'; readonly name: string; readonly args: readonly Expression[] }
  | { readonly kind: 'annotation'; readonly annotation: Annotation }
  | { readonly kind: 'other' };

export interface Annotation {
  /** Without its package. */
  readonly name: string;
  readonly values: Readonly<Partial<Record<string, Expression>>>;
}

export interface Declaration {
  readonly name: string;
  readonly modifiers: readonly string[];
  readonly annotations: readonly Annotation[];
  /** The lines of its Javadoc. */
  readonly doc: readonly string[];
  readonly place: Place;
}

export interface Variable extends Declaration {
  readonly type: TypeSyntax;
  readonly initial?: Expression | undefined;
  readonly isVarargs?: boolean;
}

export interface Method extends Declaration {
  readonly typeParameters: readonly string[];
  readonly returns: TypeSyntax;
  readonly parameters: readonly Variable[];
  /** The text between its braces. */
  readonly body: string | undefined;
  /** For a constructor that does nothing but assign to fields and call `super`: those assignments. */
  readonly assignments?: ReadonlyMap<string, Expression> | undefined;
}

export interface EnumConstant extends Declaration {
  readonly args: readonly Expression[];
}

/** What a file says before its first type. */
export interface FileHeader {
  readonly packageName: string;
  /** As written, with any `.*`. */
  readonly imports: readonly string[];
}

/** A class, an interface, an enum or a record. */
export interface JavaType extends Declaration {
  readonly kind: 'class' | 'interface' | 'enum' | 'record';
  /** With a dot before the name of a nested type. */
  readonly fullName: string;
  /** With a `$` there, as mappers write it. */
  readonly binaryName: string;
  readonly header: FileHeader;
  readonly outer: JavaType | undefined;
  readonly typeParameters: readonly string[];
  readonly superclass: TypeSyntax | undefined;
  readonly interfaces: readonly TypeSyntax[];
  readonly fields: Variable[];
  readonly methods: Method[];
  readonly constructors: Method[];
  readonly constants: EnumConstant[];
  readonly nested: JavaType[];
  /** Where it has a block that runs for each new instance. */
  readonly initializers: Place[];
}

export function annotationOf({ annotations }: Declaration, ...names: string[]): Annotation | undefined {
  return annotations.find(({ name }) => names.includes(name));
}

export function isStatic({ modifiers }: Declaration): boolean {
  return modifiers.includes('static');
}

export function lastName(name: string): string {
  return name.slice(name.lastIndexOf('.') + 1);
}

/** An annotation's value as a list. Java lets a lone item stand without braces. */
export function itemsOf(value: Expression | undefined): readonly Expression[] {
  return value === undefined ? [] : value.kind === 'list' ? value.items : [value];
}

export function annotationsIn(value: Expression | undefined): Annotation[] {
  return itemsOf(value).flatMap((item) => (item.kind === 'annotation' ? [item.annotation] : []));
}

/** `AUTO` for `IdType.AUTO`. */
export function memberName(value: Expression | undefined): string | undefined {
  return value?.kind === 'name' ? lastName(value.name) : undefined;
}

/** A method's body without comments, `this.` or spaces, to compare with the shapes that generators write. */
export function compactBody({ body = '' }: Method): string {
  return body.replaceAll(/("(?:\\.|[^"\\])*")|\/\/.*|\/\*[^]*?\*\/|\bthis\s*\.|\s+/g, '$1');
}
