import { FaultList } from '@tybatis/mapper/tooling';
import type { Fault } from 'tybatis';
import { allFindings, type Findings } from '../findings/all-findings.js';
import { fault, tidy, type Finding } from '../findings/finding.js';
import { reportLines } from '../findings/report.js';
import { checkIgnored, type Config } from '../project/config.js';
import { connect, hasDatabase, using } from '../project/datasource.js';
import { triedMappers } from '../project/tried-mappers.js';
import { readProject, type ProjectOptions } from '../project/project.js';
import { counted, printJson, shownPath, type Terminal } from '../terminal.js';

export interface CheckOptions extends ProjectOptions {
  readonly json?: boolean;
  readonly all?: boolean;
  readonly strict?: boolean;
  readonly ignore?: readonly string[];
}

interface Outcome extends Findings {
  readonly statements: number;
  readonly hasServer: boolean;
}

function loadFindings(faults: readonly Fault[]): Finding[] {
  return faults.map((one) => ({ ...fault('invalid-mapper', one, one.message), statement: one.statement }));
}

async function checkDatasource(config: Config): Promise<Outcome> {
  const hasServer = hasDatabase(config);
  const faults = new FaultList();
  const { env, mappers, tried } = await (hasServer
    ? using(await connect(config), (dataSource) => triedMappers(config, dataSource, faults))
    : triedMappers(config, undefined, faults));
  const result = allFindings(tried, env, hasServer);
  const findings = [...loadFindings(faults.all), ...result.findings];
  return { ...result, findings, statements: mappers.statements.size, hasServer };
}

function summaryLines(outcomes: readonly Outcome[], errors: number, warnings: number, showsAll: boolean): string[] {
  const sum = (pick: (outcome: Outcome) => number): number => outcomes.reduce((total, one) => total + pick(one), 0);
  const unchecked = outcomes.flatMap((outcome) => outcome.unchecked);
  const statements = sum((outcome) => outcome.statements);
  const prepared = sum((outcome) => outcome.prepared);
  const found = `${counted(errors, 'error')}, ${counted(warnings, 'warning')}`;
  if (statements === 0 && errors > 0) return [`The mappers do not load: ${found}.`];
  const listed = showsAll || unchecked.length <= 3 ? `: ${unchecked.join(', ')}` : '; --all lists them';
  return [
    `${counted(statements, 'statement')}${prepared > 0 ? `, prepared in ${counted(prepared, 'variant')}` : ''}: ${found}.`,
    ...(unchecked.length > 0 ? [`The SQL of ${unchecked.length} is known in full only when they run${listed}.`] : []),
    ...(outcomes.some(({ hasServer }) => !hasServer)
      ? ['Without --url, the SQL is not checked against a database.']
      : []),
  ];
}

export async function check(options: CheckOptions, terminal: Terminal): Promise<boolean> {
  const outcomes: Outcome[] = [];
  for (const config of await readProject(options, terminal)) {
    const ignored = [...(config.ignore ?? []), ...(options.ignore ?? [])];
    checkIgnored(ignored);
    const outcome = await checkDatasource(config);
    outcomes.push({ ...outcome, findings: outcome.findings.filter(({ rule }) => !ignored.includes(rule)) });
  }
  const findings = tidy(outcomes.flatMap((outcome) => outcome.findings));
  const errors = findings.filter(({ severity }) => severity === 'error').length;
  const warnings = findings.length - errors;
  const ok = errors === 0 && !(options.strict && warnings > 0);
  if (options.json) {
    printJson(terminal, {
      ok,
      errors,
      warnings,
      statements: outcomes.reduce((total, { statements }) => total + statements, 0),
      unchecked: outcomes.flatMap(({ unchecked }) => unchecked),
      findings: findings.map((finding) => ({ ...finding, file: shownPath(terminal, finding.file) })),
    });
  } else {
    const showsAll = options.all ?? false;
    const lines = [...reportLines(terminal, findings, showsAll), ...summaryLines(outcomes, errors, warnings, showsAll)];
    terminal.out(`${lines.join('\n')}\n`);
  }
  return ok;
}
