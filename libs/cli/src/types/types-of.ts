import { FaultList } from '@tybatis/mapper/tooling';
import { TybatisError, type DataSource } from 'tybatis';
import { createdTables, serverFaults } from '../check/server-faults.js';
import { tidy } from '../check/finding.js';
import type { Config } from '../project/config.js';
import { inspect } from '../project/inspect.js';
import { typesText } from './types-file.js';
import { ValueTypes } from './value-types.js';

/** Fails on SQL that the server refuses, whose types could only be guessed. */
export async function typesOf(config: Config, dataSource: DataSource): Promise<string> {
  const loadFaults = new FaultList();
  const { env, mappers, examined } = await inspect(config, dataSource, loadFaults);
  const all = [...examined.values()];
  const created = createdTables(all);
  const refused = tidy(all.flatMap((one) => serverFaults(one, created))).filter(({ severity }) => severity === 'error');
  const faults = [...loadFaults.all, ...refused];
  if (faults.length > 0) throw new TybatisError('INVALID_MAPPER', 'the mappers have faults', { faults });
  return typesText(mappers, examined, new ValueTypes(env, config.handlerTypes ?? {}));
}
