import type { SqlNode } from '../model/sql-node.js';
import type { SqlValue } from '../driver/driver.js';
import { shapeOf } from './expression/bindings.js';
import { javaTrim } from './expression/convert.js';
import type { ParameterDefinition } from '../model/mapper-definition.js';
import type { Statement } from '../model/statement.js';
import type { Environment } from '../model/environment.js';
import type { BoundOutput, BoundSql, Renderer } from '../model/bound-sql.js';
import { compileNodes, statementScope } from './compile-nodes.js';
import { compilePlaceholder } from './compile-placeholder.js';
import { refuseLostFilter } from './empty-where.js';
import { Frame, LateValue } from './frame.js';
import { pushValues } from './piece.js';
import { placeHeldTexts } from './safe-text.js';

function isCursor({ resultMap, jdbcType, javaType }: ParameterDefinition): boolean {
  return resultMap !== undefined || jdbcType?.toUpperCase() === 'CURSOR' || /(?:^|\.)resultset$/i.test(javaType ?? '');
}

function settle(frame: Frame, sql: string): BoundSql {
  if (!frame.hasLateValues) return { sql, values: frame.values as SqlValue[], outputs: undefined };
  const outputs: BoundOutput[] = [];
  const values = frame.values.map((value, index) => {
    if (!(value instanceof LateValue)) return value;
    const { parameter } = value;
    if (parameter.mode === 'OUT' || parameter.mode === 'INOUT')
      outputs.push({ index, mode: parameter.mode, isCursor: isCursor(parameter), parameter });
    return value.read(frame);
  });
  return { sql, values, outputs: outputs.length > 0 ? outputs : undefined };
}

export function compileBody(
  nodes: readonly SqlNode[],
  { parameterMap = [], parameterType, location }: Statement,
  env: Environment,
): Renderer {
  const { settings, dialect } = env;
  const scope = statementScope(nodes, env, parameterType);
  const body = compileNodes(nodes, scope);
  const mapped = parameterMap.map((parameter) => compilePlaceholder(parameter, scope, location));
  const tidy = settings.shrinkWhitespacesInSql
    ? (sql: string): string => javaTrim(sql).replaceAll(/[ \t\n\r\f]+/g, ' ')
    : javaTrim;

  if (typeof body !== 'function') {
    const sql = tidy(body.sql);
    const readers = body.readers.length > 0 ? body.readers : mapped;
    return (params) => {
      const frame = new Frame(params, shapeOf(params, env));
      // Pushing would leave room for 16 more, and a nested select keeps the values of every key.
      frame.values = readers.map((read) => read(frame));
      return settle(frame, sql);
    };
  }

  return (params) => {
    const frame = new Frame(params, shapeOf(params, env));
    body(frame);
    if (frame.values.length === 0) pushValues(frame, mapped);
    const sql = tidy(frame.sql);
    if (frame.omitted) refuseLostFilter(frame, dialect);
    return settle(frame, frame.held ? placeHeldTexts(sql, frame.held, dialect) : sql);
  };
}
