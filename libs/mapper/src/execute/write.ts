import { TybatisError } from '../base/tybatis-error.js';
import type { SelectKey, Statement } from '../model/statement.js';
import type { BoundSql } from '../model/bound-sql.js';
import { Call } from './call.js';
import { asList, assignGeneratedKeys, assignKeyRows } from './generated-keys.js';
import { assignOutputs } from './output-parameters.js';
import { snapshotOf } from './parameter-snapshot.js';
import { runSelectKey } from './select-key.js';
import { isObject } from '../model/values/property-path.js';

export async function sendWrite(call: Call, statement: Statement, params: unknown, bound: BoundSql): Promise<number> {
  const outcome = await call.send(statement, bound);
  if (outcome.keyRows) assignKeyRows(call.runtime, statement, params, outcome.keyRows);
  else if (statement.generatedKeys) assignGeneratedKeys(call.runtime, statement, params, outcome.generatedKeys);
  if (bound.outputs) await assignOutputs(call, statement, params, bound, outcome);
  return outcome.affectedRows;
}

function keyHolder({ id, location }: Statement, params: unknown): object {
  const list = asList(params);
  if (list) return { list, collection: list, array: list };
  if (isObject(params)) return params;
  if (params === undefined || params === null) return {};
  const reason = '<selectKey> needs a parameter object to write the key to';
  throw new TybatisError('KEY_ASSIGNMENT_FAILED', reason, { statement: id, location });
}

function writeWithSelectKey(outer: Call, statement: Statement, selectKey: SelectKey, given: unknown): Promise<number> {
  const params = keyHolder(statement, given);
  // The write waits for its turn and for its key. A plugin that fills the parameters in must reach the caller's own.
  const held = outer.runtime.plugins.changesParameters ? params : (snapshotOf(params) as object);
  const holders = new Set([held, params]);
  return outer.channel.together(async (channel) => {
    const call = new Call(outer.runtime, channel, outer.options);
    if (selectKey.order === 'BEFORE') await runSelectKey(call, selectKey, holders);
    const count = await sendWrite(call, statement, params, call.bind(statement, held));
    if (selectKey.order === 'AFTER') await runSelectKey(call, selectKey, holders);
    return count;
  });
}

export function write(call: Call, statement: Statement, params: unknown): Promise<number> {
  if (statement.selectKey) return writeWithSelectKey(call, statement, statement.selectKey, params);
  return sendWrite(call, statement, params, call.bind(statement, params));
}
