import { TybatisError, type DataSource } from 'tybatis';
import { createdTables, serverFaults } from '../check/server-faults.js';
import { tidy } from '../check/finding.js';
import type { Config } from '../project/config.js';
import { inspect } from '../project/inspect.js';
import { typesText } from './types-file.js';
import { ValueTypes } from './value-types.js';

/** Fails on SQL that the server refuses, whose types could only be guessed. */
export async function typesOf(config: Config, dataSource: DataSource): Promise<string> {
  const { env, mappers, examined } = await inspect(config, dataSource);
  const all = [...examined.values()];
  const created = createdTables(all);
  const refused = tidy(all.flatMap((one) => serverFaults(one, created))).filter(({ severity }) => severity === 'error');
  const faults = [...mappers.toleratedFaults, ...refused];
  if (faults.length > 0) throw new TybatisError('INVALID_MAPPER', 'the mappers have faults', { faults });
  return typesText(mappers, examined, new ValueTypes(env, config.handlerTypes ?? {}));
}
