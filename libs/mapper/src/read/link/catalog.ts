import type { FaultList } from '../fault-list.js';
import { didYouMean } from '../../base/suggest.js';
import type { SourceLocation } from '../../base/tybatis-error.js';

const mostSuggestions = 100;

interface Named {
  readonly id?: string;
  readonly databaseId?: string;
  readonly location: SourceLocation;
}

export interface Entry<Definition> {
  /** With its namespace. */
  readonly id: string;
  readonly namespace: string;
  readonly definition: Definition;
}

export interface CatalogOptions {
  readonly databaseId: string | undefined;
  readonly faults: FaultList;
  /** Those of files that could not be read. What is missing from them is no fault of whoever refers to it. */
  readonly unreadNamespaces: ReadonlySet<string>;
}

export function shortId(id: string): string {
  return id.slice(id.lastIndexOf('.') + 1);
}

export function namespaceOf(id: string): string {
  return id.slice(0, Math.max(0, id.lastIndexOf('.')));
}

/** The nearest id, or failing that the same short id in another namespace. */
function suggestId(id: string, ids: Iterable<string>): string {
  const all = [...ids];
  const namesake = all.find((candidate) => shortId(candidate) === shortId(id));
  return didYouMean(id, all) || (namesake === undefined ? '' : `; did you mean "${namesake}"?`);
}

/** The statements, fragments or maps of all namespaces, by full id, as they apply to one databaseId. */
export class Catalog<Definition extends Named> {
  readonly #entries = new Map<string, Entry<Definition>>();
  /** For an id that only other databases have, one of those. */
  readonly #otherDatabases = new Map<string, string>();
  readonly #declared = new Map<string, SourceLocation>();
  /** By missing id. Looking for the nearest name is slow among thousands. */
  readonly #explanations = new Map<string, string>();
  readonly #noun: string;
  readonly #databaseId: string | undefined;
  readonly #faults: FaultList;
  readonly #unreadNamespaces: ReadonlySet<string>;

  constructor(noun: string, { databaseId, faults, unreadNamespaces }: CatalogOptions) {
    this.#noun = noun;
    this.#databaseId = databaseId;
    this.#faults = faults;
    this.#unreadNamespaces = unreadNamespaces;
  }

  get entries(): Iterable<Entry<Definition>> {
    return this.#entries.values();
  }

  /** One written for the databaseId wins over one that names none, in whichever order they come. */
  add(namespace: string, definition: Definition): void {
    const { id: given = '', databaseId, location } = definition;
    const isQualified = given.startsWith(`${namespace}.`);
    const id = isQualified ? given : `${namespace}.${given}`;
    if (databaseId !== undefined && databaseId !== this.#databaseId) {
      this.#otherDatabases.set(id, databaseId);
      return;
    }
    if (!isQualified && given.includes('.')) this.#faults.add(location, `the id "${given}" must not contain a dot`);
    const key = `${databaseId ?? ''} ${id}`;
    const first = this.#declared.get(key);
    if (first) {
      this.#faults.add(location, `the ${this.#noun} "${id}" is already defined at ${first.file}:${first.line}`);
      return;
    }
    this.#declared.set(key, location);
    if (databaseId !== undefined || !this.#entries.has(id)) this.#entries.set(id, { id, namespace, definition });
  }

  /** A reference with a dot is a full id; any other is in `namespace`. Reports one that leads nowhere. */
  find(
    reference: string,
    namespace: string,
    location: SourceLocation,
    statement?: string,
  ): Entry<Definition> | undefined {
    const id = reference.includes('.') ? reference : `${namespace}.${reference}`;
    const entry = this.#entries.get(id);
    if (entry || this.#unreadNamespaces.has(namespaceOf(id))) return entry;
    const explanation = this.#explanations.get(id) ?? this.whyMissing(id, this.#explanations.size < mostSuggestions);
    this.#explanations.set(id, explanation);
    this.#faults.add(location, explanation, statement);
    return undefined;
  }

  whyMissing(id: string, suggests = true): string {
    const other = this.#otherDatabases.get(id);
    if (other === undefined)
      return `there is no ${this.#noun} "${id}"${suggests ? suggestId(id, this.#entries.keys()) : ''}`;
    const current = this.#databaseId === undefined ? 'none is set' : `this one is "${this.#databaseId}"`;
    return `the ${this.#noun} "${id}" is written for the databaseId "${other}", and ${current}`;
  }
}
