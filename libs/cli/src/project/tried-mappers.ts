import {
  linkSources,
  resolveEnvironment,
  TybatisError,
  type Environment,
  type FaultList,
  type LinkedMappers,
  type Statement,
} from '@tybatis/mapper/tooling';
import type { DataSource, MapperSource } from 'tybatis';
import { tryStatements, type TriedStatement, type Prepare } from '../trials/try-statements.js';
import { wordedRefusal } from '../trials/refusal.js';
import { Catalogue } from '../sql/query.js';
import type { Config } from './config.js';
import { quietLogger } from './datasource.js';
import { expandSources } from './mapper-sources.js';

export interface TriedMappers {
  readonly env: Environment;
  readonly mappers: LinkedMappers;
  readonly tried: ReadonlyMap<Statement, TriedStatement>;
}

export async function sourcesOf({ mappers = [] }: Config): Promise<MapperSource[]> {
  if (mappers.length > 0) return expandSources(mappers);
  throw new TybatisError('INVALID_CONFIG', 'there are no mappers: give --mappers, or mappers in a config file');
}

/** Loads what it can of the mappers, adding to `faults`, and given a datasource has its server prepare them. */
export async function triedMappers(
  config: Config,
  dataSource: DataSource | undefined,
  faults: FaultList,
): Promise<TriedMappers> {
  const env = resolveEnvironment({ ...config, dataSource, logger: quietLogger });
  const mappers = linkSources(await sourcesOf(config), env, faults);
  const connection = await dataSource?.acquire('primary');
  try {
    const catalogue = new Catalogue(env.dialect, await dataSource?.readSchema(connection));
    const prepare: Prepare | undefined =
      dataSource &&
      connection &&
      ((sql) => connection.describe(sql).catch((error: unknown) => wordedRefusal(error, dataSource)));
    return {
      env,
      mappers,
      tried: await tryStatements(mappers, { env, catalogue, plugins: config.plugins ?? [], prepare }),
    };
  } finally {
    connection?.release();
  }
}
