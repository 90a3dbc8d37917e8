import { globSync } from 'tinyglobby';
import { declarationOf, isCodeMapper } from '../../read/code/declarations.js';
import type { MapperSource } from '../../read/load-mappers.js';
import { required } from '../../read/xml/grammar.js';
import type { Element } from '../../read/xml/parse-document.js';
import { entriesOf, type ConfigFile } from './config-file.js';

/** In a Java project the package is also a folder of sources. */
function holdsXml(folder: string): boolean {
  return globSync('**/*.xml', { cwd: folder }).length > 0;
}

/** MyBatis finds an interface's XML beside it. Its annotations become a mapper in code with its name as namespace. */
function sourcesOfInterfaces(element: Element, config: ConfigFile, namespaces: readonly string[]): string[] {
  const isPackage = element.name === 'package';
  const name = required(element, isPackage ? 'name' : 'class');
  const resource = name.replaceAll('.', '/') + (isPackage ? '' : '.xml');
  const found = config.classpath.findAll(resource).filter((path) => !isPackage || holdsXml(path));
  const isInCode = namespaces.some((namespace) => (isPackage ? namespace.startsWith(`${name}.`) : namespace === name));
  if (found.length === 0 && !isInCode) {
    const problem = `the option mappers has no mapper in code for ${name}, and ${config.classpath.whyMissing(resource)}`;
    config.faults.add(element.location, problem);
  }
  return isPackage ? found : found.slice(0, 1);
}

export function readMapperList(config: ConfigFile, given: readonly MapperSource[]): MapperSource[] {
  const namespaces = given.filter(isCodeMapper).map((mapper) => declarationOf(mapper).namespace);
  const listed = entriesOf(config, 'mappers', 'mapper', 'package').flatMap((element) => {
    const { resource, url, class: className, name } = element.attributes;
    if ([resource, url, className, name].filter((value) => value !== undefined).length !== 1) {
      config.faults.add(element.location, '<mapper> needs one of resource, url and class');
      return [];
    }
    if (resource === undefined && url === undefined) return sourcesOfInterfaces(element, config, namespaces);
    return config.classpath.fileOf(element, config.faults) ?? [];
  });
  return [...listed, ...given];
}
