import { childElements, type Element } from '@tybatis/mapper/tooling';
import type { Application } from '../application.js';
import type { Place } from '../notes.js';
import { fitsPattern } from '../settings/read-settings.js';
import { descendantsOf, type XmlFile } from '../sources/read-sources.js';

export type Verb = 'select' | 'insert' | 'update' | 'delete';

export const verbs: readonly Verb[] = ['select', 'insert', 'update', 'delete'];

export interface XmlStatement {
  readonly verb: Verb;
  readonly place: Place;
  readonly file: XmlFile;
  /** With what it includes, and its tags' attributes as `name="value"`. */
  readonly text: string;
}

function namespaceOf({ root }: XmlFile): string {
  return root.attributes.namespace ?? '';
}

function fullId(id: string, file: XmlFile): string {
  return id.includes('.') ? id : `${namespaceOf(file)}.${id}`;
}

function definedIn(file: XmlFile): string[] {
  return childElements(file.root, ...verbs, 'sql', 'resultMap').map(
    ({ name, attributes: { id = '', databaseId = '' } }) =>
      `${verbs.includes(name as Verb) ? 'statement' : name} ${fullId(id, file)} ${databaseId}`,
  );
}

/** The files that Java loads come first. Any other is taken too, unless it repeats one: code may name it. */
export function chooseXml({ config, notes }: Application, files: readonly XmlFile[]): XmlFile[] {
  const locations = config.list('mapperlocations').map((location) => location.replace(/^(?:classpath\*?:)?\/?/, ''));
  const isNamed = (file: XmlFile): boolean => locations.some((pattern) => fitsPattern(file.resource, pattern, '/'));
  const isLoaded = (file: XmlFile): boolean =>
    isNamed(file) || file.resource === `${namespaceOf(file).replaceAll('.', '/')}.xml`;
  const rank = (file: XmlFile): number => Number(isNamed(file)) + Number(isLoaded(file));
  const ofVendor = (file: XmlFile): number =>
    Number(file.name.toLowerCase().includes(config.database?.vendor.slice(0, 7) ?? 'mysql'));
  const owners = new Map<string, XmlFile>();
  const ranked = files.toSorted((a, b) => rank(b) - rank(a) || ofVendor(b) - ofVendor(a));
  const chosen = ranked.filter((file) => {
    const place = { file: file.name, line: file.root.location.line };
    const ids = definedIn(file);
    const rival = ids.map((id) => owners.get(id)).find(Boolean);
    if (rival)
      notes.add(
        'source',
        place,
        `The file is left out, because it repeats statements of ${rival.name}. If it is the one that you need, name it in mapper-locations, and import again.`,
      );
    else if (locations.length > 0 && !isLoaded(file))
      notes.add(
        'source',
        place,
        'The file is loaded although mapper-locations does not name it. If Java does not use it, remove its copy.',
      );
    for (const id of rival ? [] : ids) owners.set(id, file);
    return !rival;
  });
  return files.filter((file) => chosen.includes(file));
}

/** All the text and attributes of an element, and those of the fragments that it includes. */
export function textOf(element: Element, included: (refid: string) => string = () => ''): string {
  const attributes = Object.entries(element.attributes)
    .filter(([name]) => name !== 'id')
    .map(([name, value = '']) => ` ${name}="${value}"`);
  const children = element.children.map((child) => (child.kind === 'text' ? child.text : textOf(child, included)));
  const fragment = element.name === 'include' ? included(element.attributes.refid ?? '') : '';
  return `<${element.name}${attributes.join('')}>${children.join('')}${fragment}`;
}

/** The statements that apply to a databaseId, by their full ids. */
export function statementsOf(files: readonly XmlFile[], databaseId: string | undefined): Map<string, XmlStatement> {
  const entries = (...names: string[]): [string, { element: Element; file: XmlFile }][] =>
    files.flatMap((file) =>
      childElements(file.root, ...names)
        .filter(({ attributes }) => (attributes.databaseId ?? databaseId) === databaseId)
        .map((element): [string, { element: Element; file: XmlFile }] => [
          fullId(element.attributes.id ?? '', file),
          { element, file },
        ]),
    );
  const fragments = new Map(entries('sql'));
  return new Map(
    entries(...verbs).map(([id, { element, file }]) => {
      const seen = new Set<string>();
      const included = (refid: string): string => {
        const fragment = seen.has(refid) ? undefined : fragments.get(fullId(refid, file));
        seen.add(refid);
        return fragment ? textOf(fragment.element, included) : '';
      };
      return [
        id,
        {
          verb: element.name as Verb,
          file,
          place: { file: file.name, line: element.location.line },
          text: textOf(element, included),
        },
      ];
    }),
  );
}

/** Each element of the files, with its place. */
export function elementsOf(files: readonly XmlFile[]): { element: Element; place: Place }[] {
  return files.flatMap((file) =>
    descendantsOf(file.root).map((element) => ({ element, place: { file: file.name, line: element.location.line } })),
  );
}

/** The id for the database that the URL names, if the mappers tell databases apart. */
export function chooseDatabaseId({ config, index, notes }: Application, files: readonly XmlFile[]): string | undefined {
  const given = config.find('configuration\\.databaseid')[0]?.value;
  const marked = elementsOf(files).filter(
    ({ element: { attributes } }) => attributes.databaseId ?? attributes.test?.includes('_databaseId'),
  );
  const annotated = index.all
    .flatMap(({ methods }) => methods)
    .find(({ annotations }) => annotations.some(({ values }) => values.databaseId));
  const place = marked[0]?.place ?? annotated?.place;
  if (given !== undefined || !place) return given;
  const vendor = config.database?.vendor ?? 'mysql';
  const listed = config.find('vendor\\..*').find(({ key }) => vendor.includes(key.slice(key.lastIndexOf('.') + 1)));
  if (listed) return listed.value;
  const written = marked.flatMap(
    ({ element: { attributes } }) =>
      attributes.databaseId ?? /_databaseId\s*[=!]=\s*['"](\w+)/.exec(attributes.test ?? '')?.[1] ?? [],
  );
  const id = written.find((each) => each.toLowerCase().startsWith(vendor.slice(0, 7))) ?? vendor;
  notes.add(
    'setting',
    place,
    `The mappers tell databases apart, and Java code chose the databaseId. It is set to "${id}": change it in options.ts if that is wrong.`,
  );
  return id;
}
