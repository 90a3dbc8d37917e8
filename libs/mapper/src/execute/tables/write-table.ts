import { inStatement } from '../../base/tybatis-error.js';
import type { BoundSql } from '../../model/bound-sql.js';
import type { Statement } from '../../model/statement.js';
import type { Table, TableMethod, TableRow } from '../../model/table.js';
import { keyOf, listOf } from '../../render/tables/table-arguments.js';
import { changeIn, SoftDeletion } from '../../render/tables/table-parameters.js';
import type { Call } from '../call.js';
import { sendWrite } from '../write.js';
import { allOrNothing } from './all-or-nothing.js';
import { generatedColumn, generating, insertRows, noteGeneratedKey } from './insert-rows.js';
import {
  checksVersion,
  givenRow,
  rowToInsert,
  rowToUpdate,
  staleRows,
  updateValues,
  writeBack,
  type PendingRow,
} from './pending-row.js';
import type { RowSender } from './row-sender.js';
import { updateRows } from './update-rows.js';
import { upsertRows } from './upsert-rows.js';

const mostDeletedKeys = 5000;

function send(call: Call, statement: Statement, params: unknown): Promise<number> {
  return sendWrite(call, statement, params, call.bind(statement, params));
}

async function insertOne(call: Call, statement: Statement, table: Table, params: unknown): Promise<number> {
  const row = rowToInsert(table, givenRow(table, params));
  const column = generatedColumn(table, row.values);
  const count = await sendWrite(call, generating(statement, column), row.values, call.bind(statement, row.values));
  noteGeneratedKey(row, column);
  writeBack([row]);
  return count;
}

async function updateOne(
  table: Table,
  patch: unknown,
  sendPatch: (values: TableRow) => Promise<number>,
): Promise<number> {
  const row = rowToUpdate(table, givenRow(table, patch));
  const count = await sendPatch(row.values);
  if (count > 0) writeBack([row]);
  else if (checksVersion(table, row)) throw staleRows(1);
  return count;
}

async function writeMany(
  call: Call,
  rows: PendingRow[],
  work: (sender: RowSender) => Promise<number>,
): Promise<number> {
  const count = rows.length === 0 ? 0 : await allOrNothing(call, work);
  writeBack(rows);
  return count;
}

/** Gives the parameters of a delete for its id, its ids or its Example. */
function deletion(table: Table): (target: unknown) => unknown {
  if (!table.softDelete) return (target) => target;
  const patch = updateValues(table, {});
  return (target) => new SoftDeletion(target, patch);
}

function deleteMany(call: Call, statement: Statement, table: Table, ids: unknown): Promise<number> {
  const keys = listOf(ids).map((id) => keyOf(table, id));
  if (keys.length === 0) return Promise.resolve(0);
  const paramsOf = deletion(table);
  return allOrNothing(call, async (sender) => {
    let count = 0;
    for await (const { params, bound } of sender.chunks(statement, keys, mostDeletedKeys, paramsOf)) {
      count += await sendWrite(sender.call, statement, params, bound);
    }
    return count;
  });
}

function perform(call: Call, statement: Statement, method: TableMethod, params: unknown): Promise<number> {
  const { table, action } = method;
  const givenRows = (list: unknown): ReturnType<typeof givenRow>[] => listOf(list).map((row) => givenRow(table, row));
  switch (action) {
    case 'insert':
      return insertOne(call, statement, table, params);
    case 'insertMany': {
      const rows = givenRows(params).map((row) => rowToInsert(table, row));
      return writeMany(call, rows, (sender) => insertRows(sender, statement, table, rows));
    }
    case 'upsert': {
      const isList = Array.isArray(params) || params instanceof Set;
      return upsertRows(call, statement, method, givenRows(isList ? params : [params]));
    }
    case 'updateById':
      return updateOne(table, params, (patch) => send(call, statement, patch));
    case 'update': {
      const { patch: given, example } = changeIn(params);
      return updateOne(table, given, (patch) => send(call, statement, { patch, example }));
    }
    case 'updateMany': {
      const rows = givenRows(params).map((row) => rowToUpdate(table, row));
      return writeMany(call, rows, (sender) => updateRows(sender, statement, table, rows));
    }
    case 'deleteByIds':
      return deleteMany(call, statement, table, params);
    default:
      return send(call, statement, deletion(table)(params));
  }
}

/** Runs a table method that writes: fills its rows, sends its statements, and only then changes the caller's objects. */
export async function writeTable(
  call: Call,
  statement: Statement,
  method: TableMethod,
  params: unknown,
): Promise<number> {
  try {
    return await perform(call, statement, method, params);
  } catch (error) {
    throw inStatement(error, statement, 'INVALID_PARAMETER');
  }
}

/** A table's `insert` as a write to queue. The object is filled now, and gets a generated key when the queue is sent. */
export function queuedInsert(call: Call, statement: Statement, table: Table, params: unknown): [Statement, BoundSql] {
  try {
    const row = rowToInsert(table, givenRow(table, params));
    const bound = call.bind(statement, row.values);
    writeBack([row]);
    return [generating(statement, generatedColumn(table, row.values)), bound];
  } catch (error) {
    throw inStatement(error, statement, 'INVALID_PARAMETER');
  }
}
