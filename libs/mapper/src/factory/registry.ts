import { didYouMean } from '../base/suggest.js';
import { TybatisError } from '../base/tybatis-error.js';
import type { AnySessionFactory, SessionFactory } from './session-factory-api.js';

const openFactories = new Set<AnySessionFactory>();
let primary: AnySessionFactory | undefined;

export function refuseSecondPrimary(): void {
  if (primary)
    throw new TybatisError('INVALID_CONFIG', `the session factory "${primary.name}" is already the primary one`);
}

/** Returns the function that takes the factory off the list again. */
export function register(factory: AnySessionFactory, isPrimary: boolean): () => void {
  openFactories.add(factory);
  if (isPrimary) primary = factory;
  return () => {
    openFactories.delete(factory);
    if (primary === factory) primary = undefined;
  };
}

/** The open factory of that name. With no name: the primary one, or the only one. It never guesses among several. */
export function getSessionFactory<Statements = unknown>(name?: string): SessionFactory<Statements> {
  const all = [...openFactories];
  const matches = name === undefined ? (primary ? [primary] : all) : all.filter((factory) => factory.name === name);
  if (matches.length === 1) return matches[0] as SessionFactory<Statements>;
  const names = all.map((factory) => factory.name);
  if (name !== undefined) {
    const count = matches.length === 0 ? 'no open session factory is' : 'several open session factories are';
    throw new TybatisError('NOT_REGISTERED', `${count} named "${name}"${didYouMean(name, names)}`);
  }
  const reason =
    all.length === 0
      ? 'no session factory is open'
      : `name one of the session factories ${names.join(', ')}, or make one primary`;
  throw new TybatisError('NOT_REGISTERED', reason);
}
