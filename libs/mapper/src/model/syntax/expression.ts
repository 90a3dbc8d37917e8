/** Word forms are given by their signs: `and` as `&&`, `neq` as `!=`, `shl` as `<<`. */
export type BinaryOperator =
  | '||'
  | '&&'
  | '|'
  | '^'
  | '&'
  | '=='
  | '!='
  | '<'
  | '<='
  | '>'
  | '>='
  | 'in'
  | 'not in'
  | '<<'
  | '>>'
  | '>>>'
  | '+'
  | '-'
  | '*'
  | '/'
  | '%';

export type UnaryOperator = '!' | '-' | '+' | '~';

export interface Literal {
  readonly kind: 'literal';
  readonly value: string | number | bigint | boolean | null;
  /** `char` is one character in single quotes, which Java does not take for a string. `decimal` tells 2.0 from 2. */
  readonly form?: 'char' | 'decimal';
}

/** An OGNL expression as plain data. */
export type Expression =
  | Literal
  | { readonly kind: 'name'; readonly name: string }
  /** `#name`, with `#this` and `#root`. */
  | { readonly kind: 'variable'; readonly name: string }
  | { readonly kind: 'property'; readonly target: Expression; readonly name: string }
  | { readonly kind: 'index'; readonly target: Expression; readonly index: Expression }
  /** `[^]`, `[|]`, `[$]` and `[*]`: the first, middle and last item, and all of them. */
  | { readonly kind: 'position'; readonly target: Expression; readonly position: '^' | '|' | '$' | '*' }
  | { readonly kind: 'call'; readonly target: Expression; readonly name: string; readonly args: readonly Expression[] }
  /** `@Class@name`, a field when it has no `args`. `new Class()` has the name `new`. */
  | {
      readonly kind: 'static';
      readonly className: string;
      readonly name: string;
      readonly args?: readonly Expression[];
    }
  /** `.{body}`, `.{? body}`, `.{^ body}`, `.{$ body}` and `.(body)`. Names in the body belong to the item or target. */
  | {
      readonly kind: 'scoped';
      readonly mode: 'project' | 'select' | 'first' | 'last' | 'within';
      readonly target: Expression;
      readonly body: Expression;
    }
  | { readonly kind: 'unary'; readonly operator: UnaryOperator; readonly operand: Expression }
  | {
      readonly kind: 'binary';
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | { readonly kind: 'instanceof'; readonly operand: Expression; readonly className: string }
  | {
      readonly kind: 'conditional';
      readonly test: Expression;
      readonly whenTrue: Expression;
      readonly whenFalse: Expression;
    }
  | { readonly kind: 'assign'; readonly target: Expression; readonly value: Expression }
  | { readonly kind: 'list' | 'sequence'; readonly items: readonly Expression[] }
  | { readonly kind: 'map'; readonly entries: readonly (readonly [key: Expression, value: Expression])[] };
