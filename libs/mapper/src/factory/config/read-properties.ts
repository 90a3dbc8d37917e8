import type { FaultList } from '../../read/fault-list.js';
import { enableDefaultsVariable, type Variables } from '../../read/variables.js';
import { conform } from '../../read/xml/grammar.js';
import type { Element } from '../../read/xml/parse-document.js';
import type { Classpath } from './classpath.js';
import { propertiesOf } from './config-file.js';
import { configGrammar } from './config-grammar.js';
import { readPropertiesFile } from './properties-file.js';

/** In the configuration itself `${name:default}` works unless it is turned off: it could mean nothing else there. */
export function withDefaults(variables: Variables): Variables {
  return new Map([[enableDefaultsVariable, 'true'], ...variables]);
}

/** As in MyBatis, the file wins over the element's own properties, and those `given` win over both. */
export function readProperties(element: Element, given: Variables, classpath: Classpath, faults: FaultList): Variables {
  const variables = withDefaults(given);
  conform(element, { grammar: configGrammar, variables, faults });
  const { attributes, location } = element;
  if (attributes.resource !== undefined && attributes.url !== undefined) {
    faults.add(location, '<properties> cannot have both resource and url');
  }
  const file = classpath.fileOf(element, faults);
  const fromFile = file === undefined ? [] : (faults.attempt(location, () => readPropertiesFile(file)) ?? []);
  return new Map([...propertiesOf(element, variables), ...fromFile, ...given]);
}
