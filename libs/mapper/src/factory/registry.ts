import { processWide } from '../base/process-wide.js';
import { didYouMean } from '../base/suggest.js';
import { TybatisError } from '../base/tybatis-error.js';
import type { AnySessionFactory, SessionFactory } from './session-factory-api.js';

interface Entry {
  readonly factory: AnySessionFactory;
  readonly isPrimary: boolean;
}

// A program that is bundled twice opens its factories twice, so each copy of the package looks among its own first.
const ownEntries = new Set<Entry>();
const allEntries = processWide('factories', () => new Set<Entry>());

function matching(entries: ReadonlySet<Entry>, name: string | undefined): Entry[] {
  const all = [...entries];
  if (name !== undefined) return all.filter(({ factory }) => factory.name === name);
  return all.some(({ isPrimary }) => isPrimary) ? all.filter(({ isPrimary }) => isPrimary) : all;
}

export function refuseSecondPrimary(): void {
  const primary = [...ownEntries].find(({ isPrimary }) => isPrimary)?.factory;
  if (primary)
    throw new TybatisError('INVALID_CONFIG', `the session factory "${primary.name}" is already the primary one`);
}

/** Returns the function that takes the factory off the list again. */
export function register(factory: AnySessionFactory, isPrimary: boolean): () => void {
  const entry = { factory, isPrimary };
  for (const entries of [ownEntries, allEntries]) entries.add(entry);
  return () => {
    for (const entries of [ownEntries, allEntries]) entries.delete(entry);
  };
}

/**
 * The open factory of that name. With no name: the primary one, or the only one. It never guesses among several.
 *
 * @example
 * await createSessionFactory({ name: 'catalog', dataSource, mappers: ['mappers'] });
 * const products = await getSessionFactory('catalog').selectList('products.all');
 */
export function getSessionFactory<Statements = unknown>(name?: string): SessionFactory<Statements> {
  const own = matching(ownEntries, name);
  const matches = own.length === 1 ? own : matching(allEntries, name);
  if (matches.length === 1) return matches[0]?.factory as SessionFactory<Statements>;
  const names = Array.from(allEntries, ({ factory }) => factory.name);
  if (name !== undefined) {
    const count = matches.length === 0 ? 'no open session factory is' : 'several open session factories are';
    throw new TybatisError('NOT_REGISTERED', `${count} named "${name}"${didYouMean(name, names)}`);
  }
  const reason =
    names.length === 0
      ? 'no session factory is open'
      : `name one of the session factories ${names.join(', ')}, or make one primary`;
  throw new TybatisError('NOT_REGISTERED', reason);
}
