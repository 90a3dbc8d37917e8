import type { SourceLocation, Statement } from '@tybatis/mapper/tooling';

/** The rules whose findings are always warnings, and which `ignore` can therefore name. */
export const warningRules = [
  'optional-branch',
  'number-compared-with-empty',
  'one-character-literal',
  'assignment-in-test',
  'unguarded-substitution',
  'missing-id',
  'clashing-labels',
  'missing-where',
  'unbatched-select',
  'row-filter',
  'not-registered',
] as const;

export type WarningRule = (typeof warningRules)[number];

type FaultRule =
  | 'invalid-mapper'
  | 'unknown-table'
  | 'unknown-column'
  | 'syntax'
  | 'invalid-sql'
  | 'quoted-placeholder'
  | 'result-column';

export interface Finding extends SourceLocation {
  readonly severity: 'error' | 'warning';
  readonly rule: FaultRule | WarningRule;
  readonly statement: string | undefined;
  readonly message: string;
}

type Owner = Pick<Statement, 'id'> | undefined;

export function fault(rule: FaultRule, { file, line }: SourceLocation, message: string, owner?: Owner): Finding {
  return { severity: 'error', rule, file, line, statement: owner?.id, message };
}

export function warning(rule: WarningRule, { file, line }: SourceLocation, message: string, owner?: Owner): Finding {
  return { severity: 'warning', rule, file, line, statement: owner?.id, message };
}

/** In the order of the files. What many statements share, such as a fragment or a type handler, is reported once. */
export function tidy(findings: readonly Finding[]): Finding[] {
  const distinct = new Map<string, Finding>();
  for (const finding of findings) {
    const { file, line, rule, message } = finding;
    const place = rule === 'not-registered' ? [] : [file, line];
    const key = JSON.stringify([place, rule, rule === 'syntax' ? '' : message]);
    if (!distinct.has(key)) distinct.set(key, finding);
  }
  return [...distinct.values()].sort((a, b) => Number(a.file > b.file) - Number(a.file < b.file) || a.line - b.line);
}
