import type { Environment, Statement } from '@tybatis/mapper/tooling';
import type { TriedStatement } from '../trials/try-statements.js';
import { expressionTraps } from './expression-traps.js';
import { tidy, type Finding } from './finding.js';
import { atLinesOfSql } from './lines-in-code.js';
import { mapTraps } from './map-traps.js';
import { resultFindings } from './result-columns.js';
import { createdTables, isUnchecked, serverFaults } from './server-faults.js';
import { sqlTraps } from './sql-traps.js';

export interface Findings {
  readonly findings: readonly Finding[];
  /** How many variants of the statements the server was asked to prepare. */
  readonly prepared: number;
  /** The ids of the statements whose SQL is known only when they run. */
  readonly unchecked: readonly string[];
}

export function allFindings(
  tried: ReadonlyMap<Statement, TriedStatement>,
  env: Environment,
  hasServer: boolean,
): Findings {
  const all = [...tried.values()];
  const created = createdTables(all);
  // A table method guards its own filter and order, and nobody could change its SQL.
  const traps = (one: TriedStatement): Finding[] =>
    one.statement.tableMethod ? [] : [...sqlTraps(one, env), ...expressionTraps(one, env)];
  const findings = tidy([
    ...all.flatMap((one) => atLinesOfSql(one, [...serverFaults(one, created), ...traps(one)])),
    ...resultFindings(all, env),
    ...mapTraps(tried, env),
  ]);
  if (!hasServer) return { findings, prepared: 0, unchecked: [] };
  return {
    findings,
    prepared: all.flatMap(({ trials }) => trials.filter(({ queries }) => queries.length > 0)).length,
    unchecked: all.filter((one) => isUnchecked(one, created)).map(({ statement }) => statement.id),
  };
}
