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
import { examineAll, type Examined } from '../examine/examine.js';
import { Catalogue } from '../sql/query.js';
import type { Config } from './config.js';
import { quietLogger } from './datasource.js';
import { expandSources } from './mapper-sources.js';

export interface Inspection {
  readonly env: Environment;
  readonly mappers: LinkedMappers;
  readonly examined: ReadonlyMap<Statement, Examined>;
}

export async function sourcesOf({ mappers = [] }: Config): Promise<MapperSource[]> {
  if (mappers.length > 0) return expandSources(mappers);
  throw new TybatisError('INVALID_CONFIG', 'there are no mappers: give --mappers, or mappers in a config file');
}

/** Loads what it can of the mappers, adding to `faults`, and given a datasource has its server prepare them. */
export async function inspect(
  config: Config,
  dataSource: DataSource | undefined,
  faults: FaultList,
): Promise<Inspection> {
  const env = resolveEnvironment({ ...config, dataSource, logger: quietLogger });
  const mappers = linkSources(await sourcesOf(config), env, faults);
  const connection = await dataSource?.acquire('primary');
  try {
    const catalogue = new Catalogue(env.dialect, await dataSource?.readSchema(connection));
    return { env, mappers, examined: await examineAll(mappers, { env, catalogue, connection }) };
  } finally {
    connection?.release();
  }
}
