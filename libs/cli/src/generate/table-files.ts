import { join } from 'node:path';
import { resolveEnvironment } from '@tybatis/mapper/tooling';
import { TybatisError, type DataSource } from 'tybatis';
import type { Config } from '../project/config.js';
import { quietLogger } from '../project/datasource.js';
import type { Terminal } from '../terminal.js';
import { ValueTypes } from '../types/value-types.js';
import type { Entity } from './entity.js';
import { tableMapper, whyNoTableMethods } from './table-mapper.js';

export interface TableFilesRequest {
  readonly entities: readonly Entity[];
  /** The user named the tables, so none may be left out. */
  readonly areNamed: boolean;
  readonly folder: string;
}

/** What `generate --table-methods` writes, by path. */
export function tableFiles(
  { entities, areNamed, folder }: TableFilesRequest,
  config: Config,
  dataSource: DataSource,
  terminal: Terminal,
): Map<string, string> {
  const values = new ValueTypes(resolveEnvironment({ ...config, dataSource, logger: quietLogger }), {});
  const files = new Map<string, string>();
  for (const entity of entities) {
    const obstacle = whyNoTableMethods(entity);
    const reason = `${entity.table.name} can have no table methods: ${obstacle ?? ''}`;
    if (obstacle === undefined) files.set(join(folder, `${entity.namespace}.ts`), tableMapper(entity, values));
    else if (areNamed) throw new TybatisError('INVALID_ARGUMENT', reason);
    else terminal.err(`${reason}.\n`);
  }
  return files;
}
