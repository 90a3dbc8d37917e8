import type { SqlOutcome } from '../driver/driver.js';
import { inStatement } from '../base/tybatis-error.js';
import type { ValueTyping } from '../model/mapper-definition.js';
import type { Statement } from '../model/statement.js';
import type { ResultMapper } from './nested/result-mapper.js';
import type { BoundOutput } from '../model/bound-sql.js';
import { writePath } from '../model/values/property-path.js';

/** A time may arrive as text, with nothing but the parameter's `jdbcType` to tell. */
function typingOf(parameter: ValueTyping): ValueTyping {
  const isMoment = parameter.jdbcType?.toUpperCase().startsWith('TIMESTAMP') === true;
  return isMoment && parameter.javaType === undefined ? { ...parameter, javaType: 'java.util.Date' } : parameter;
}

/** Writes a procedure's OUT and INOUT values to the caller's parameter object. */
export function assignOutputs(
  statement: Statement,
  params: unknown,
  outputs: readonly BoundOutput[],
  outcome: SqlOutcome,
  mapper: ResultMapper,
): void {
  if (outcome.outputs === undefined || typeof params !== 'object' || params === null) return;
  const { columns, rows } = outcome.outputs;
  try {
    for (const [index, { parameter }] of outputs.entries()) {
      const column = columns[index];
      if (column)
        writePath(params, parameter.property, mapper.readValue(column, rows[0]?.[index], typingOf(parameter)));
    }
  } catch (error) {
    throw inStatement(error, statement, 'MAPPING_FAILED');
  }
}
