import type { FaultList } from '../fault-list.js';
import type { IfNode, IncludeNode, SqlNode } from '../../model/sql-node.js';
import { flagOf, required } from './grammar.js';
import { childElements, type Element } from './parse-document.js';

function readCondition(element: Element, faults: FaultList): IfNode {
  return {
    kind: 'if',
    test: required(element, 'test'),
    children: readBody(element, faults),
    location: element.location,
  };
}

function readInclude(element: Element, faults: FaultList): IncludeNode {
  const properties = new Map<string, string>();
  for (const property of childElements(element, 'property')) {
    const name = required(property, 'name');
    if (properties.has(name)) faults.add(property.location, `<include> sets the property "${name}" twice`);
    properties.set(name, required(property, 'value'));
  }
  return { kind: 'include', refid: required(element, 'refid'), properties, location: element.location };
}

function readTag(element: Element, faults: FaultList): SqlNode | undefined {
  const { name: kind, attributes, location } = element;
  switch (kind) {
    case 'if':
      return readCondition(element, faults);
    case 'include':
      return readInclude(element, faults);
    case 'bind':
      return { kind, name: required(element, 'name'), value: required(element, 'value'), location };
    case 'where':
    case 'set':
      return { kind, children: readBody(element, faults), location };
    case 'trim': {
      const { prefix, prefixOverrides, suffix, suffixOverrides } = attributes;
      return { kind, prefix, prefixOverrides, suffix, suffixOverrides, children: readBody(element, faults), location };
    }
    case 'foreach': {
      const { item, index, open, separator, close } = attributes;
      const [collection, nullable] = [required(element, 'collection'), flagOf(element, 'nullable')];
      return {
        kind,
        collection,
        item,
        index,
        open,
        separator,
        close,
        nullable,
        children: readBody(element, faults),
        location,
      };
    }
    case 'choose': {
      const branches = childElements(element, 'when').map((branch) => readCondition(branch, faults));
      const [otherwise] = childElements(element, 'otherwise');
      return { kind, branches, otherwise: otherwise && readBody(otherwise, faults), location };
    }
    default:
      return undefined;
  }
}

/** The SQL in an element that conforms to the grammar, less any `<selectKey>`. */
export function readBody({ children }: Element, faults: FaultList): SqlNode[] {
  const nodes: SqlNode[] = [];
  for (const child of children) {
    const node = child.kind === 'text' ? child : readTag(child, faults);
    if (node) nodes.push(node);
  }
  return nodes;
}
