import { basename } from 'node:path';
import { readPropertyDocuments } from '@tybatis/mapper/tooling';
import { isAlias, isMap, isScalar, isSeq, LineCounter, parseAllDocuments, type Document } from 'yaml';
import type { Notes, Place } from '../notes.js';
import { readText, tryReading, type SourceFile } from '../sources/find-sources.js';

/** One value of Spring's settings. The items of a list are joined by commas. */
export interface Property {
  /** As written. */
  readonly name: string;
  /** Without dashes and underscores and in lower case, since Spring takes any of those spellings. */
  readonly key: string;
  readonly value: string;
  readonly place: Place;
}

/** A file, or one document of a YAML file. */
export interface Layer {
  readonly profile: string | undefined;
  readonly properties: readonly Property[];
}

const settingsFile = /^(?:application|bootstrap)(?:-(.+))?\.(?:ya?ml|properties)$/i;
const deepestKey = 20;
const mostProperties = 100_000;

export function relaxed(name: string): string {
  return name.replaceAll(/[-_]/g, '').toLowerCase();
}

export function propertyOf(name: string, value: string, place: Place): Property {
  return { name, key: relaxed(name), value: value.trim(), place };
}

function flatten(document: Document, placeAt: (offset: number) => Place): Property[] {
  const properties: Property[] = [];
  let visits = 0;
  const visit = (given: unknown, path: readonly string[], offset: number): void => {
    const node = isAlias(given) ? given.resolve(document) : given;
    if (path.length > deepestKey || ++visits > mostProperties) return;
    if (isMap(node)) {
      for (const { key, value } of node.items) {
        if (isScalar(key))
          visit(value, key.source === '<<' ? path : [...path, String(key.source)], key.range?.[0] ?? offset);
      }
    } else if (isScalar(node) || isSeq(node)) {
      const scalars = (isSeq(node) ? node.items : [node]).filter(isScalar);
      properties.push(propertyOf(path.join('.'), scalars.map(({ source }) => source).join(','), placeAt(offset)));
    }
  };
  visit(document.contents, [], 0);
  return properties;
}

function readYaml(file: SourceFile, notes: Notes): Property[][] {
  // Maven fills in @name@ before Spring reads the file. Until then it is not YAML.
  const text = readText(file, notes)?.replaceAll(/(?<=[:-][ \t]+)(@[\w.-]+@\S*)/g, "'$1'") ?? '';
  const lineCounter = new LineCounter();
  const placeAt = (offset: number): Place => ({ file: file.name, line: lineCounter.linePos(offset).line });
  const documents = [
    ...parseAllDocuments(text, { lineCounter, schema: 'failsafe', uniqueKeys: false, prettyErrors: false }),
  ];
  const [error] = documents.flatMap(({ errors }) => errors);
  if (!error) return documents.map((document) => flatten(document, placeAt));
  // The parser's message may quote a password.
  const cause = error.code.toLowerCase().replaceAll('_', ' ');
  notes.add(
    'source',
    placeAt(error.pos[0]),
    `The file does not parse as YAML: ${cause}. It is left out. Mend it, and import again.`,
  );
  return [];
}

/** The documents of a .properties file, which `#---` parts. */
export function readProperties(file: SourceFile, notes: Notes): Property[][] {
  const documents = tryReading(file, notes, readPropertyDocuments) ?? [];
  return documents.map((entries) => {
    const properties = new Map<string, Property>();
    for (const { name: written, value, line } of entries) {
      const name = written.replace(/\[\d+\]$/, '');
      const earlier = name === written ? undefined : properties.get(name);
      const place = earlier?.place ?? { file: file.name, line };
      properties.set(name, propertyOf(name, earlier ? `${earlier.value},${value}` : value, place));
    }
    return [...properties.values()];
  });
}

/** The layers of all modules. Within a module, one that comes later wins. */
export function readLayers(files: readonly SourceFile[], notes: Notes): Layer[] {
  const rank = ({ name }: SourceFile): number =>
    /\/bootstrap[^/]*$/.test(name) ? 0 : name.endsWith('.properties') ? 2 : 1;
  return files
    .toSorted((a, b) => rank(a) - rank(b))
    .flatMap((file) => {
      const named = settingsFile.exec(basename(file.name));
      if (!named) return [];
      const documents = file.name.endsWith('.properties') ? readProperties(file, notes) : readYaml(file, notes);
      return documents.map((properties) => {
        const own = properties.find(
          ({ key }) => key === 'spring.config.activate.onprofile' || key === 'spring.profiles',
        );
        return { profile: own?.value ?? named[1], properties };
      });
    });
}
