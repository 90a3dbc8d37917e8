import { inStatement, TybatisError } from '../base/tybatis-error.js';
import type { ResultSet, SqlOutcome } from '../driver/driver.js';
import { outcomeOf } from '../driver/outcomes.js';
import type { BoundSql } from '../model/bound-sql.js';
import type { ValueTyping } from '../model/mapper-definition.js';
import type { Statement } from '../model/statement.js';
import { writePath } from '../model/values/property-path.js';
import type { Call } from './call.js';

/** A time may arrive as text, with nothing but the parameter's `jdbcType` to tell. */
function typingOf(parameter: ValueTyping): ValueTyping {
  const isMoment = parameter.jdbcType?.toUpperCase().startsWith('TIMESTAMP') === true;
  return isMoment && parameter.javaType === undefined ? { ...parameter, javaType: 'java.util.Date' } : parameter;
}

const cursorReaders = new WeakMap<Statement, Map<string | undefined, Statement>>();

/** The statement as it would be if it selected the rows of one of its cursors. Row mappers are kept by statement. */
function cursorReader(statement: Statement, reference: string | undefined): Statement {
  const readers = cursorReaders.get(statement) ?? new Map<string | undefined, Statement>();
  let reader = readers.get(reference);
  if (!reader) {
    const resultMap = reference === undefined ? undefined : statement.findResultMap(reference);
    if (reference !== undefined && !resultMap) {
      throw new TybatisError('MAPPING_FAILED', `the result map "${reference}" of an OUT parameter does not exist`);
    }
    reader = { ...statement, resultMaps: resultMap ? [resultMap] : [], resultSets: [] };
    cursorReaders.set(statement, readers.set(reference, reader));
  }
  return reader;
}

function isResultSet(cell: unknown): cell is ResultSet {
  return typeof cell === 'object' && cell !== null && 'rows' in cell;
}

/** Writes a procedure's OUT and INOUT values to the caller's parameter object. A cursor becomes a list. */
export async function assignOutputs(
  call: Call,
  statement: Statement,
  params: unknown,
  bound: BoundSql,
  outcome: SqlOutcome,
): Promise<void> {
  if (outcome.outputs === undefined || typeof params !== 'object' || params === null) return;
  const { mapper } = call.runtime;
  const { columns, rows } = outcome.outputs;
  try {
    for (const [index, { parameter }] of (bound.outputs ?? []).entries()) {
      const [column, cell] = [columns[index], rows[0]?.[index]];
      if (!column) continue;
      const value = isResultSet(cell)
        ? await mapper.mapResults(cursorReader(statement, parameter.resultMap), bound, outcomeOf([cell], 0), call)
        : mapper.readValue(column, cell, typingOf(parameter));
      writePath(params, parameter.property, value);
    }
  } catch (error) {
    throw inStatement(error, statement, 'MAPPING_FAILED');
  }
}
