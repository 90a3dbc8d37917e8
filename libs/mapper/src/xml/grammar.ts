import type { FaultList } from '../definitions/fault-list.js';
import type { TextNode } from '../definitions/sql-node.js';
import { replaceVariables, type Variables } from '../definitions/variables.js';
import { didYouMean } from '../errors/suggest.js';
import type { Element } from './parse-document.js';

/** A `name` is trimmed, and absent when blank. `text` is kept as written. A list holds the choices, in any case. */
export type AttributeType = 'name' | 'text' | 'count' | readonly string[];

export interface ElementRule {
  readonly required?: Readonly<Record<string, AttributeType>>;
  readonly optional?: Readonly<Record<string, AttributeType>>;
  readonly children?: readonly string[];
  /** The children of which there may be only one. */
  readonly single?: readonly string[];
  readonly holdsSql?: boolean;
  /** Its `${}` are replaced when linking, once the properties of the includes around it are known. */
  readonly isDynamic?: boolean;
}

export type Grammar = Readonly<Record<string, ElementRule>>;

export interface Reading {
  readonly grammar: Grammar;
  readonly variables: Variables;
  readonly faults: FaultList;
}

export const flag = ['true', 'false'];

function typeOf({ required, optional }: ElementRule, name: string): AttributeType | undefined {
  if (required && Object.hasOwn(required, name)) return required[name];
  return optional && Object.hasOwn(optional, name) ? optional[name] : undefined;
}

function checkedValue(
  element: Element,
  name: string,
  given: string,
  type: AttributeType,
  faults: FaultList,
): string | undefined {
  if (type === 'text') return given;
  const value = given.trim();
  if (type === 'name' || value === '') return value === '' ? undefined : value;
  const found =
    type === 'count'
      ? /^\d{1,15}$/.exec(value)?.[0]
      : type.find((choice) => choice.toLowerCase() === value.toLowerCase());
  if (found !== undefined) return found;
  if (name === 'jdbcType' && value.includes('${')) {
    // Most JDBC types change nothing here, so a variable that only names one need not be set.
    return undefined;
  }
  const expected = type === 'count' ? 'a whole number' : type.length > 5 ? `a known ${name}` : type.join(' or ');
  const hint = type === 'count' ? '' : didYouMean(value, type);
  faults.add(element.location, `${name} of <${element.name}> must be ${expected}, not "${value}"${hint}`);
  return undefined;
}

/** Undefined when a required attribute is missing. */
function checkedAttributes(
  element: Element,
  rule: ElementRule,
  { variables, faults }: Reading,
): Element['attributes'] | undefined {
  const attributes: Partial<Record<string, string>> = {};
  for (const [name, raw = ''] of Object.entries(element.attributes)) {
    const type = typeOf(rule, name);
    if (type !== undefined) {
      const given = rule.isDynamic && type === 'text' ? raw : replaceVariables(raw, variables);
      attributes[name] = checkedValue(element, name, given, type, faults);
    } else if (!/^(?:xmlns|xsi:|xml:)/.test(name)) {
      const hint = didYouMean(name, Object.keys({ ...rule.required, ...rule.optional }));
      faults.add(element.location, `<${element.name}> has no attribute "${name}"${hint}`);
    }
  }
  const missing = Object.keys(rule.required ?? {}).filter((name) => attributes[name] === undefined);
  for (const name of missing) faults.add(element.location, `<${element.name}> needs the attribute "${name}"`);
  return missing.length === 0 ? attributes : undefined;
}

function checkedChildren(parent: Element, rule: ElementRule, reading: Reading): Element['children'] {
  const { children: allowed = [], single = [] } = rule;
  const { faults } = reading;
  const kept: (Element | TextNode)[] = [];
  const seen: string[] = [];
  for (const child of parent.children) {
    if (child.kind === 'text') {
      if (rule.holdsSql) kept.push(child);
      else if (child.text.trim() !== '') {
        const line = child.location.line + child.text.slice(0, child.text.search(/\S/)).split('\n').length - 1;
        faults.add({ ...child.location, line }, `<${parent.name}> cannot hold text`);
      }
    } else if (!allowed.includes(child.name)) {
      faults.add(child.location, `<${parent.name}> cannot hold <${child.name}>${didYouMean(child.name, allowed)}`);
    } else if (seen.includes(child.name)) {
      faults.add(child.location, `<${parent.name}> can hold only one <${child.name}>`);
    } else {
      if (single.includes(child.name)) seen.push(child.name);
      const checked = conform(child, reading);
      if (checked) kept.push(checked);
    }
  }
  return kept;
}

/**
 * Reports what the grammar does not allow and returns the rest, with variables replaced and choices in their usual
 * case. So readers can trust the element, and later stages still find the file's other faults.
 */
export function conform(element: Element, reading: Reading): Element | undefined {
  const rule = reading.grammar[element.name] ?? {};
  const attributes = checkedAttributes(element, rule, reading);
  const children = checkedChildren(element, rule, reading);
  return attributes && { kind: 'element', name: element.name, attributes, children, location: element.location };
}

/** An attribute that the grammar requires. */
export function required({ attributes }: Element, name: string): string {
  return attributes[name] ?? '';
}

export function flagOf({ attributes }: Element, name: string): boolean | undefined {
  return attributes[name] === undefined ? undefined : attributes[name] === 'true';
}

export function countOf({ attributes }: Element, name: string): number | undefined {
  return attributes[name] === undefined ? undefined : Number(attributes[name]);
}
