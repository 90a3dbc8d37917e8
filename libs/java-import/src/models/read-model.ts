import {
  annotationOf,
  compactBody,
  isStatic,
  type Expression,
  type JavaType,
  type Method,
  type Variable,
} from '../java/syntax.js';
import { bindingsOf, selfType, type Type, type TypeIndex } from '../java/type-index.js';

/** A field, as MyBatis sees it. */
export interface Property {
  readonly name: string;
  readonly field: Variable;
  readonly owner: JavaType;
  readonly type: Type;
  readonly initial: Expression | undefined;
  /** Its setter trims the text. */
  readonly isTrimmed: boolean;
}

/** A class, parted into what is data and what is code. */
export interface Model {
  readonly properties: readonly Property[];
  /** For a further name of a property, that property's name. */
  readonly aliases: ReadonlyMap<string, string>;
  /** The methods that do more than get or set a field. */
  readonly code: readonly Method[];
}

const ofEveryObject = /^(?:toString|equals|hashCode|canEqual|clone|pkVal)$/;

/** By MyBatis's rule, under which `getURL` is `URL`. */
export function accessedProperty({ name, parameters, returns }: Method): string | undefined {
  const pattern =
    parameters.length === 1
      ? /^set(.+)/
      : parameters.length === 0 && returns.name !== 'void'
        ? /^(?:get|is)(.+)/
        : undefined;
  const rest = pattern?.exec(name)?.[1];
  return rest === undefined || /^.\p{Lu}/u.test(rest) ? rest : rest.charAt(0).toLowerCase() + rest.slice(1);
}

function instanceFields({ fields }: JavaType): Variable[] {
  return fields.filter((field) => !isStatic(field));
}

/** What a getter or setter does, if it has a shape that is known. */
function readAccessor(method: Method): { field: string; trims?: boolean; creates?: string } | undefined {
  const body = compactBody(method);
  const [parameter] = method.parameters;
  if (!parameter) {
    const [, field, creates] =
      /^if\((?:null==)?([\w$]+)(?:==null)?\)\{?\1=new([\w.]+)(?:<.*>)?\(\);\}?return\1;$/.exec(body) ??
      /^return([\w$]+);$/.exec(body) ??
      [];
    return field === undefined ? undefined : { field, creates };
  }
  const [, field, value = ''] = /^([\w$]+)=([^;]+);(?:returnthis;)?$/.exec(body) ?? [];
  const { name } = parameter;
  const trims = [`${name}.trim()`, `${name}==null?null:${name}.trim()`, `${name}!=null?${name}.trim():null`].includes(
    value.replaceAll(/\((\w+[=!]=null)\)/g, '$1'),
  );
  return field !== undefined && (value === name || trims) ? { field, trims } : undefined;
}

/** The classes that a class is made of, the topmost first. */
export function classChain(index: TypeIndex, type: Type): Type[] {
  const chain: Type[] = [];
  for (let each: Type | undefined = type; each?.source && chain.length < 100; each = index.superclassOf(each))
    chain.unshift(each);
  return chain;
}

/** The members that the class itself declares. */
export function readModel(index: TypeIndex, source: JavaType): Model {
  const fields = instanceFields(source);
  const inherited = classChain(index, selfType(source)).flatMap((each) =>
    each.source ? instanceFields(each.source) : [],
  );
  const accessors = source.methods.flatMap((method) => {
    const property = isStatic(method) ? undefined : accessedProperty(method);
    const read = property === undefined ? undefined : readAccessor(method);
    return property !== undefined && read && inherited.some(({ name }) => name === read.field)
      ? [{ ...read, method, property }]
      : [];
  });
  const nameOf = (field: Variable): string => {
    const flag = field.type.name === 'boolean' ? /^is(\p{Lu})(.*)$/u.exec(field.name) : null;
    const name = flag ? `${flag[1]?.toLowerCase() ?? ''}${flag[2] ?? ''}` : field.name;
    const hasOwnName =
      accessors.some(({ property }) => property === field.name) || inherited.some((other) => other.name === name);
    return hasOwnName ? field.name : name;
  };
  const plainConstructor = source.constructors.find(({ parameters }) => parameters.length === 0);
  const properties = fields.map((field): Property => {
    const own = accessors.filter((accessor) => accessor.field === field.name);
    const creates = own.find((accessor) => accessor.creates !== undefined)?.creates;
    return {
      name: nameOf(field),
      field,
      owner: source,
      type: index.resolve(field.type, source),
      initial:
        plainConstructor?.assignments?.get(field.name) ??
        field.initial ??
        (creates === undefined ? undefined : { kind: 'new', name: creates, args: [] }),
      isTrimmed: own.some(({ trims }) => trims),
    };
  });
  const aliases = new Map(
    properties.filter(({ name, field }) => name !== field.name).map(({ name, field }) => [field.name, name]),
  );
  for (const { property, field } of accessors) {
    const target = properties.find((each) => each.field.name === field)?.name ?? field;
    if (property !== target && !inherited.some(({ name }) => name === property)) aliases.set(property, target);
  }
  const code = source.methods.filter(
    (method) =>
      method.body !== undefined &&
      !method.modifiers.includes('private') &&
      !ofEveryObject.test(method.name) &&
      !accessors.some((each) => each.method === method),
  );
  return { properties, aliases, code };
}

/** Inherited ones too, with the type arguments filled in. */
export function allProperties(index: TypeIndex, type: Type): Property[] {
  const all = classChain(index, type).flatMap((each) =>
    (each.source ? readModel(index, each.source).properties : []).map((property) => ({
      ...property,
      type: index.resolve(property.field.type, property.owner, bindingsOf(each)),
    })),
  );
  return [...new Map(all.map((property) => [property.name, property])).values()];
}

/** A constructor's parameters, as the fields that they fill. `method` is absent where Lombok or a record makes it. */
export interface Constructor {
  readonly fields: readonly string[] | undefined;
  readonly count: number;
  readonly method?: Method;
}

export function constructorsOf(source: JavaType): Constructor[] {
  const written = source.constructors.map((method): Constructor => {
    const assigned = [...(method.assignments ?? [])];
    const fields = method.parameters.flatMap(
      ({ name }) => assigned.find(([, value]) => value.kind === 'name' && value.name === name)?.[0] ?? [],
    );
    const isPlain =
      method.assignments !== undefined &&
      fields.length === method.parameters.length &&
      (fields.length === 0 || fields.length === assigned.length);
    return { fields: isPlain ? fields : undefined, count: method.parameters.length, method };
  });
  const isFinal = ({ modifiers }: Variable): boolean => modifiers.includes('final');
  const settable = instanceFields(source).filter((field) => !(isFinal(field) && field.initial));
  const required = settable.filter((field) => isFinal(field) || annotationOf(field, 'NonNull'));
  const has = (...names: string[]): boolean => annotationOf(source, ...names) !== undefined;
  const isBare = written.length === 0 && !has('NoArgsConstructor', 'AllArgsConstructor', 'RequiredArgsConstructor');
  const takesAll = source.kind === 'record' || has('AllArgsConstructor') || (isBare && has('Builder', 'Value'));
  const made = [
    has('NoArgsConstructor') && [],
    takesAll && settable,
    (has('RequiredArgsConstructor') || (isBare && !takesAll)) &&
      (has('RequiredArgsConstructor', 'Data') ? required : []),
  ].filter((fields) => fields !== false);
  return [...written, ...made.map((fields) => ({ fields: fields.map(({ name }) => name), count: fields.length }))];
}
