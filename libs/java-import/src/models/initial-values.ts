import { constantOf, findMember, type Constant } from '../java/constants.js';
import type { Expression, JavaType } from '../java/syntax.js';
import { bindingsOf, type Type } from '../java/type-index.js';
import { print } from '../write/print.js';
import { isPrimitive, shapeOf, type TypeUse } from './value-types.js';

const emptyMakers = /^(?:Collections\.empty\w+|(?:List|Set|Map)\.of|Arrays\.asList|\w+\.new\w*(?:List|Set|Map))$/;
const clocks = /^(?:LocalDateTime|Instant|OffsetDateTime|ZonedDateTime)\.now$/;

/** A constant as the value of a field of this TypeScript type, or undefined if it cannot be one. */
export function valueAs(tsType: string, value: Constant | undefined): string | number | boolean | null | undefined {
  if (value === undefined || value === null) return value;
  if (tsType === 'string') return String(value);
  if (tsType === 'boolean') return typeof value === 'boolean' ? value : undefined;
  if (!/^(?:number|Long)$/.test(tsType) || typeof value === 'boolean' || Number.isNaN(Number(value))) return undefined;
  return tsType === 'Long' && !Number.isSafeInteger(Number(value)) ? String(value) : Number(value);
}

/** What Java gives a field that has no initial value. */
export function defaultValue(type: Type): string {
  if (!isPrimitive(type)) return 'null';
  return { boolean: 'false', char: "'\\0'" }[type.name] ?? '0';
}

/** The TypeScript for an initial value that is written in `scope`, or undefined if it takes running Java. */
export function initialValue(value: Expression, type: Type, scope: JavaType, use: TypeUse): string | undefined {
  const {
    app: { index, output },
    file,
  } = use;
  const shape = shapeOf(index, type);
  const constant = constantOf(index, value, scope);
  if (constant === null) return 'null';
  const made = value.kind === 'new' || value.kind === 'call' ? value : undefined;
  const isBare = made?.args.length === 0;
  if (shape.kind === 'scalar') {
    if (shape.tsType === 'Date')
      return isBare && (made.kind === 'new' || clocks.test(made.name)) ? 'new Date()' : undefined;
    if (made?.name === 'System.currentTimeMillis') return 'Date.now()';
    // A char is a number too, and a number a char.
    if (type.name === 'char' && typeof constant === 'bigint') return print(String.fromCharCode(Number(constant)));
    const typed = valueAs(shape.tsType, constant);
    return typed === undefined ? undefined : print(typed);
  }
  if (shape.kind === 'enum') {
    const member = value.kind === 'name' ? findMember(index, value.name, scope) : undefined;
    return member?.constant && `${output.refer(shape.source, file, 'value')}.${member.constant.name}`;
  }
  if (shape.kind === 'list' || shape.kind === 'map') {
    const isSized =
      made?.kind === 'new' &&
      !type.source &&
      made.args.every((arg) => typeof constantOf(index, arg, scope) === 'bigint');
    if (isSized || (isBare && emptyMakers.test(made.name))) return shape.kind === 'list' ? '[]' : '{}';
    const given =
      value.kind === 'list'
        ? value.items
        : made?.kind === 'call' && emptyMakers.test(made.name)
          ? made.args
          : undefined;
    const items = shape.kind === 'list' ? given?.map((item) => initialValue(item, shape.item, scope, use)) : undefined;
    return items?.every((item) => item !== undefined && item !== 'null') ? `[${items.join(', ')}]` : undefined;
  }
  if (shape.kind === 'model' && isBare && made.kind === 'new' && bindingsOf(type).size === 0) {
    const source = index.get(index.fullName(made.name, scope));
    return source && source !== scope ? `new ${output.refer(source, file, 'value')}()` : undefined;
  }
  return undefined;
}
