import type { FaultList } from '../fault-list.js';
import type { TextNode } from '../../model/sql-node.js';
import { replaceVariables, type MapperVariables } from '../variables.js';
import { didYouMean } from '../../base/suggest.js';
import { locationAt } from './location-at.js';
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
  readonly variables: MapperVariables;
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
  if (type === 'text' || (typeof type === 'object' && type.includes(given))) return given;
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

/** False when a required attribute is missing. */
function checkAttributes(element: Element, rule: ElementRule, { variables, faults }: Reading): boolean {
  const { attributes, location } = element;
  for (const name in attributes) {
    const type = typeOf(rule, name);
    if (type === undefined) {
      const hint = didYouMean(name, Object.keys({ ...rule.required, ...rule.optional }));
      if (!/^(?:xmlns|xsi:|xml:)/.test(name))
        faults.add(location, `<${element.name}> has no attribute "${name}"${hint}`);
      attributes[name] = undefined;
    } else if (!rule.isDynamic || type !== 'text') {
      attributes[name] = checkedValue(element, name, replaceVariables(attributes[name] ?? '', variables), type, faults);
    }
  }
  let isComplete = true;
  for (const name in rule.required) {
    if (attributes[name] !== undefined) continue;
    faults.add(location, `<${element.name}> needs the attribute "${name}"`);
    isComplete = false;
  }
  return isComplete;
}

function checkedChildren(parent: Element, rule: ElementRule, reading: Reading): Element['children'] {
  const { children: allowed = [], single = [] } = rule;
  const { faults } = reading;
  const kept: (Element | TextNode)[] = [];
  const seen: string[] = [];
  for (const child of parent.children) {
    if (child.kind === 'text') {
      if (rule.holdsSql) kept.push(child);
      else if (/\S/.test(child.text)) {
        faults.add(
          locationAt(child.text, child.text.search(/\S/), child.location),
          `<${parent.name}> cannot hold text`,
        );
      }
    } else if (!allowed.includes(child.name)) {
      faults.add(child.location, `<${parent.name}> cannot hold <${child.name}>${didYouMean(child.name, allowed)}`);
    } else if (seen.includes(child.name)) {
      faults.add(child.location, `<${parent.name}> can hold only one <${child.name}>`);
    } else {
      if (single.includes(child.name)) seen.push(child.name);
      if (conform(child, reading)) kept.push(child);
    }
  }
  return kept;
}

/**
 * Reports and removes what the grammar does not allow, replaces variables, and puts choices in their usual case. So
 * readers can trust the element, and later stages still find the file's other faults. False if it is of no use itself.
 */
export function conform(element: Element, reading: Reading): boolean {
  const rule = reading.grammar[element.name] ?? {};
  const isComplete = checkAttributes(element, rule, reading);
  if (element.children.length > 0) element.children = checkedChildren(element, rule, reading);
  return isComplete;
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
