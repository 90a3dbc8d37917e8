import type { Statement } from '@tybatis/mapper/tooling';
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

function execute(db: SessionFactory, { id, kind }: Statement, params: unknown, { one }: RunOptions): Promise<unknown> {
  if (kind !== 'select') return db[kind](id, params);
  return one ? db.selectOne(id, params) : db.selectList(id, params);
}

export async function run(id: string, options: RunOptions, terminal: Terminal): Promise<boolean> {
  const params = await readParams(options.params, terminal);
  const { config, statement } = await findStatement(id, await readProject(options, terminal));
  const db = await openFactory(config, await connect(config), terminal);
  try {
    // In a transaction a row is one object however it is reached, so lazy properties that form a cycle come to an end.
    const result = await db.transactions.run(async (status) => {
      const json = await toJson(execute(db, statement, params, options));
      if (options.rollback) status.setRollbackOnly();
      return json;
    });
    printJson(terminal, result);
    return true;
  } finally {
    await db.close();
  }
}
