import { Inject } from '@nestjs/common';
import { declarationOf, processWide, type CodeMapper } from '@tybatis/mapper/tooling';

export const defaultName = 'default';

/** Two mappers of different factories can have one namespace, so a token stands for the mapper itself. */
const mapperTokens = processWide('nestjs.tokens', () => new WeakMap<CodeMapper, Map<string | undefined, symbol>>());

/** The token of a factory, for `app.get`, `inject` and `overrideProvider`. */
export function getSessionFactoryToken(name = defaultName): string {
  return `tybatis session factory "${name}"`;
}

/** The token of a mapper that `forFeature` lists, for `app.get`, `inject` and `overrideProvider`. */
export function getMapperToken(mapper: CodeMapper, name?: string): symbol {
  const tokens = mapperTokens.get(mapper) ?? new Map<string | undefined, symbol>();
  const owner = name === undefined ? '' : ` of "${name}"`;
  const token = tokens.get(name) ?? Symbol(`tybatis mapper "${declarationOf(mapper).namespace}"${owner}`);
  mapperTokens.set(mapper, tokens.set(name, token));
  return token;
}

/** Injects the factory of that name. With no name: the one that has none, or that is primary. */
export function InjectSessionFactory(name?: string): PropertyDecorator & ParameterDecorator {
  return Inject(getSessionFactoryToken(name));
}

/**
 * Injects a mapper that `forFeature` lists. Name the factory only where a module has the mapper from several.
 *
 * @example
 * constructor(\@InjectMapper(notes) private readonly mapper: MapperOf<typeof notes>) {}
 */
export function InjectMapper(mapper: CodeMapper, name?: string): PropertyDecorator & ParameterDecorator {
  return Inject(getMapperToken(mapper, name));
}
