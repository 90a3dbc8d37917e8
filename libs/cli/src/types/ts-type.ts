export interface TsProperty {
  readonly type: TsType;
  readonly isOptional: boolean;
}

export interface TsObject {
  readonly kind: 'object';
  readonly properties: ReadonlyMap<string, TsProperty>;
  /** It can have other properties too. */
  readonly isOpen: boolean;
}

/** A TypeScript type as data. */
export type TsType =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'array'; readonly item: TsType; readonly isReadonly: boolean }
  | { readonly kind: 'generic'; readonly name: string; readonly argument: TsType }
  | { readonly kind: 'union'; readonly members: readonly TsType[] }
  | TsObject;

export function named(...texts: string[]): TsType {
  return union(texts.map((text) => ({ kind: 'text', text })));
}

export function stringLiteral(text: string): string {
  const escaped = JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'");
  return `'${escaped.replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029')}'`;
}

export function membersOf(type: TsType): readonly TsType[] {
  return type.kind === 'union' ? type.members : [type];
}

function rank(type: TsType): number {
  return type.kind === 'text' ? ['null', 'undefined'].indexOf(type.text) : -1;
}

export function union(types: readonly TsType[]): TsType {
  const distinct = new Map(types.flatMap(membersOf).map((member) => [print(member), member]));
  const members = [...distinct.values()].sort((a, b) => rank(a) - rank(b));
  const [only] = members.length === 1 ? members : [];
  return distinct.get('unknown') ?? only ?? { kind: 'union', members };
}

export function orNull(type: TsType, isNullable = true): TsType {
  return isNullable ? union([type, named('null')]) : type;
}

function mergeObjects(one: TsObject, other: TsObject): TsObject {
  const properties = new Map<string, TsProperty>();
  for (const [name, property] of [...one.properties, ...other.properties]) {
    const [first, second] = [one.properties.get(name), other.properties.get(name)];
    if (!first || !second) properties.set(name, { ...property, isOptional: true });
    else
      properties.set(name, { type: merge(first.type, second.type), isOptional: first.isOptional || second.isOptional });
  }
  return { kind: 'object', properties, isOpen: one.isOpen || other.isOpen };
}

/** One type for two variants of a result. A property that only one of them has becomes optional. */
export function merge(one: TsType, other: TsType): TsType {
  if (one.kind === 'object' && other.kind === 'object') return mergeObjects(one, other);
  if (one.kind === 'array' && other.kind === 'array') return { ...one, item: merge(one.item, other.item) };
  const members = [...membersOf(one), ...membersOf(other)];
  const [first, second, third] = members.filter(({ kind }) => kind === 'object' || kind === 'array');
  if (!first || !second || third || first.kind !== second.kind) return union(members);
  return union([merge(first, second), ...members.filter((member) => member !== first && member !== second)]);
}

function printObject({ properties, isOpen }: TsObject, indent: string): string {
  if (properties.size === 0) return `Record<string, ${isOpen ? 'unknown' : 'never'}>`;
  const inner = `${indent}  `;
  const lines = [...properties].map(([name, { type, isOptional }]) => {
    const key = /^[A-Za-z_$][\w$]*$/.test(name) ? name : stringLiteral(name);
    return `${inner}${key}${isOptional ? '?' : ''}: ${print(type, inner)};\n`;
  });
  return `{\n${lines.join('')}${isOpen ? `${inner}[other: string]: unknown;\n` : ''}${indent}}`;
}

export function print(type: TsType, indent = ''): string {
  if (type.kind === 'text') return type.text;
  if (type.kind === 'object') return printObject(type, indent);
  if (type.kind === 'generic') return `${type.name}<${print(type.argument, indent)}>`;
  if (type.kind === 'union') return type.members.map((member) => print(member, indent)).join(' | ') || 'never';
  const { item } = type;
  const isBare = item.kind === 'text' ? /^[\w.]+$/.test(item.text) : item.kind === 'object' || item.kind === 'generic';
  return `${type.isReadonly ? 'readonly ' : ''}${isBare ? print(item, indent) : `(${print(item, indent)})`}[]`;
}
