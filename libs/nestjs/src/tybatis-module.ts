import type { DynamicModule, FactoryProvider, ModuleMetadata, Provider } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { refuseUnknownOptions, type CodeMapper } from '@tybatis/mapper/tooling';
import { createSessionFactory, TybatisError, type AnySessionFactory, type FactoryOptions } from 'tybatis';
import { defaultName, getMapperToken, getSessionFactoryToken } from './tokens.js';

/** The options of `createSessionFactory`. `mappers` need not repeat those of `forFeature`. */
export type TybatisModuleOptions = Omit<FactoryOptions, 'mappers'> & Partial<Pick<FactoryOptions, 'mappers'>>;

/** The options of `forRootAsync`. Nest must know `name` and `primary` before it calls `useFactory`. */
export interface TybatisModuleAsyncOptions extends Pick<FactoryOptions, 'name' | 'primary'> {
  readonly imports?: ModuleMetadata['imports'];
  readonly inject?: FactoryProvider['inject'];
  /** Gives the factory's options, and may be async. Its arguments are the providers that `inject` names, in order. */
  readonly useFactory: FactoryProvider<TybatisModuleOptions>['useFactory'];
}

/** Nest has read every module before it makes any provider, so a factory can look these up in all of them. */
interface Declared {
  /** The names under which a `forRoot` is injected. */
  'tybatis root': readonly string[];
  'tybatis feature': { readonly name: string; readonly mappers: readonly CodeMapper[] };
}

function declare<Kind extends keyof Declared>(kind: Kind, value: Declared[Kind]): Provider {
  return { provide: kind, useValue: value };
}

function declaredIn<Kind extends keyof Declared>(modules: ModulesContainer, kind: Kind): Declared[Kind][] {
  const providers = Array.from(modules.values(), (module) => module.providers.get(kind));
  return providers.flatMap((provider) => (provider ? [provider.instance as Declared[Kind]] : []));
}

async function openFactory(
  names: readonly string[],
  options: TybatisModuleOptions,
  modules: ModulesContainer,
): Promise<AnySessionFactory> {
  const allNames = declaredIn(modules, 'tybatis root').flat();
  const repeated = names.find((name) => allNames.indexOf(name) !== allNames.lastIndexOf(name));
  if (repeated !== undefined) {
    const reason = `two session factories would be injected as "${repeated}"; give each forRoot a name of its own`;
    throw new TybatisError('INVALID_CONFIG', `${reason}, and make at most one primary`);
  }
  const { mappers = [] } = options;
  const features = declaredIn(modules, 'tybatis feature').filter(({ name }) => names.includes(name));
  // What is no list is left for createSessionFactory to refuse.
  const all =
    Array.isArray(options.mappers ?? []) && new Set([...mappers, ...features.flatMap((each) => each.mappers)]);
  // Tests start one module again and again, and each shutdown closes the datasource that its options hold.
  const dataSource = options.dataSource?.reopened?.() ?? options.dataSource;
  return await createSessionFactory({ ...options, dataSource, mappers: all ? [...all] : mappers });
}

/**
 * Registers session factories with NestJS, and makes their mappers injectable.
 *
 * @example
 * \@Module({ imports: [TybatisModule.forRoot({ dataSource: mysql(url) }), TybatisModule.forFeature([notes])] })
 * class AppModule {}
 */
// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- Nest takes a module as a class.
export class TybatisModule {
  /** Opens a factory for the whole application, and closes it on shutdown. Import it once for each factory. */
  static forRoot(options: TybatisModuleOptions): DynamicModule {
    return TybatisModule.forRootAsync({ name: options.name, primary: options.primary, useFactory: () => options });
  }

  /** As `forRoot`, with options that come from other providers. */
  static forRootAsync(options: TybatisModuleAsyncOptions): DynamicModule {
    const known = ['name', 'primary', 'imports', 'inject', 'useFactory'];
    refuseUnknownOptions(options, known, 'forRootAsync', 'INVALID_CONFIG');
    const { name = defaultName, primary, imports = [], inject = [], useFactory } = options;
    if (typeof useFactory !== 'function') throw new TybatisError('INVALID_CONFIG', 'forRootAsync needs useFactory');
    const names = primary && name !== defaultName ? [name, defaultName] : [name];
    const token = getSessionFactoryToken(name);
    const factory: Provider = {
      provide: token,
      inject: [ModulesContainer, ...inject],
      async useFactory(modules: ModulesContainer, ...injected: unknown[]) {
        const given = await useFactory(...injected);
        if (options.name !== undefined && (given.name ?? name) !== name) {
          const reason = `forRootAsync names the factory "${name}", and its useFactory "${String(given.name)}"`;
          throw new TybatisError('INVALID_CONFIG', reason);
        }
        return await openFactory(
          names,
          { ...given, name: given.name ?? name, primary: primary ?? given.primary },
          modules,
        );
      },
    };
    // The last of Nest's hooks, so that the server has stopped and other providers can query in the earlier ones.
    const closer: Provider = {
      provide: 'tybatis shutdown',
      inject: [token],
      useFactory: (opened: AnySessionFactory) => ({ onApplicationShutdown: () => opened.close() }),
    };
    const aliases = names.slice(1).map((alias) => ({ provide: getSessionFactoryToken(alias), useExisting: token }));
    return {
      module: TybatisModule,
      global: true,
      imports,
      providers: [declare('tybatis root', names), factory, closer, ...aliases],
      exports: names.map((each) => getSessionFactoryToken(each)),
    };
  }

  /** Adds mappers in code to the factory of that name, and lets the importing module inject them. */
  static forFeature(mappers: readonly CodeMapper[], name = defaultName): DynamicModule {
    const bound = mappers.flatMap((mapper) =>
      [getMapperToken(mapper), getMapperToken(mapper, name)].map((provide) => ({
        provide,
        inject: [getSessionFactoryToken(name)],
        useFactory: (factory: AnySessionFactory) => factory.getMapper(mapper),
      })),
    );
    return {
      module: TybatisModule,
      providers: [declare('tybatis feature', { name, mappers }), ...bound],
      exports: bound.map(({ provide }) => provide),
    };
  }
}
