import { basename } from 'node:path';
import { childElements, readXmlFile, type Element } from '@tybatis/mapper/tooling';
import { Notes } from '../notes.js';
import { tryReading, type SourceFile } from '../sources/find-sources.js';

function below(elements: readonly Element[], ...path: string[]): Element[] {
  return path.reduce((found, name) => found.flatMap((element) => childElements(element, name)), [...elements]);
}

function textIn({ children }: Element): string {
  return children
    .map((child) => (child.kind === 'text' ? child.text : ''))
    .join('')
    .trim();
}

/** What Maven fills in for `@name@` in a default build. Many applications choose their Spring profile so. */
export function mavenProperties(files: readonly SourceFile[]): Map<string, string> {
  // A faulty pom.xml leaves its placeholders unfilled, which is noted where they matter.
  const roots = files
    .filter(({ name }) => basename(name) === 'pom.xml')
    .flatMap((file) => tryReading(file, new Notes(), readXmlFile) ?? []);
  const defaults = below(roots, 'profiles', 'profile').filter((profile) =>
    below([profile], 'activation', 'activeByDefault').some((flag) => textIn(flag) === 'true'),
  );
  const properties = below([...roots, ...defaults], 'properties').flatMap(({ children }) => children);
  return new Map(
    properties.flatMap((child) =>
      child.kind === 'element' && !/passw|secret|pwd/i.test(child.name) ? [[child.name, textIn(child)] as const] : [],
    ),
  );
}
