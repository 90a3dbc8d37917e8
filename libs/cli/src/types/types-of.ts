import { FaultList } from '@tybatis/mapper/tooling';
import { TybatisError, type DataSource } from 'tybatis';
import { createdTables, serverFaults } from '../findings/server-faults.js';
import { tidy } from '../findings/finding.js';
import type { Config } from '../project/config.js';
import { triedMappers } from '../project/tried-mappers.js';
import { typesText } from './types-file.js';
import { ValueTypes } from './value-types.js';

/** Fails on SQL that the server refuses, whose types could only be guessed. */
export async function typesOf(config: Config, dataSource: DataSource): Promise<string> {
  const loadFaults = new FaultList();
  const { env, mappers, tried } = await triedMappers(config, dataSource, loadFaults);
  const all = [...tried.values()];
  const created = createdTables(all);
  const refused = tidy(all.flatMap((one) => serverFaults(one, created))).filter(({ severity }) => severity === 'error');
  const faults = [...loadFaults.all, ...refused];
  if (faults.length > 0) throw new TybatisError('INVALID_MAPPER', 'the mappers have faults', { faults });
  return typesText(mappers, tried, new ValueTypes(env, config.handlerTypes ?? {}));
}
