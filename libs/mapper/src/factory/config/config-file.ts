import type { FaultList } from '../../read/fault-list.js';
import { replaceVariables, type Variables } from '../../read/variables.js';
import { required } from '../../read/xml/grammar.js';
import { childElements, type Element } from '../../read/xml/parse-document.js';
import type { Classpath } from './classpath.js';

/** A configuration file that conforms to the grammar, and what its sections are read with. */
export interface ConfigFile {
  readonly root: Element;
  readonly variables: Variables;
  readonly classpath: Classpath;
  readonly faults: FaultList;
  /** What has no effect in Node, to be reported in one warning. */
  readonly ignored: Set<string>;
}

/** The children of one section, such as each `<setting>` of `<settings>`. */
export function entriesOf({ root }: ConfigFile, section: string, ...names: string[]): Element[] {
  return childElements(root, section).flatMap((element) => childElements(element, ...names));
}

/** An element's `<property>` children, by name. */
export function propertiesOf(element: Element, variables: Variables): Map<string, string> {
  const entries = childElements(element, 'property').map(
    (property) => [required(property, 'name'), replaceVariables(required(property, 'value'), variables)] as const,
  );
  return new Map(entries);
}
