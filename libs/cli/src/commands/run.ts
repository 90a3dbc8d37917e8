import { reachedMappings, type Statement } from '@tybatis/mapper/tooling';
import type { SessionFactory } from 'tybatis';
import { readParams, toJson } from '../json-values.js';
import { connect } from '../project/datasource.js';
import { findStatement, openFactory } from '../project/open-statement.js';
import { readProject, type ProjectOptions } from '../project/project.js';
import { printJson, type Terminal } from '../terminal.js';

export interface RunOptions extends ProjectOptions {
  readonly params?: string;
  readonly one?: boolean;
  readonly rollback?: boolean;
}

function call(db: SessionFactory, { id, kind }: Statement, params: unknown, { one }: RunOptions): Promise<unknown> {
  if (kind !== 'select') return db[kind](id, params);
  return one ? db.selectOne(id, params) : db.selectList(id, params);
}

function resultOf(db: SessionFactory, statement: Statement, params: unknown, options: RunOptions): Promise<unknown> {
  const work = (): Promise<unknown> => toJson(call(db, statement, params, options));
  const hasNestedSelect = reachedMappings(statement.resultMaps).some(({ source }) => source === 'select');
  // In a transaction a nested result is one object however it is reached, so a cycle of lazy properties has an end.
  if (!options.rollback && !hasNestedSelect) return work();
  return db.transactions.run((status) => {
    if (options.rollback) status.setRollbackOnly();
    return work();
  });
}

export async function run(id: string, options: RunOptions, terminal: Terminal): Promise<boolean> {
  const params = await readParams(options.params, terminal);
  const { config, statement } = await findStatement(id, await readProject(options, terminal));
  const db = await openFactory(config, await connect(config), terminal);
  try {
    printJson(terminal, await resultOf(db, statement, params, options));
    return true;
  } finally {
    await db.close();
  }
}
