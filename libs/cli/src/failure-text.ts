import { messageOf } from '@tybatis/mapper/tooling';
import { TybatisError } from 'tybatis';
import { shownPath, type Terminal } from './terminal.js';

export function failureText(error: unknown, terminal: Terminal): string {
  if (!(error instanceof TybatisError)) return `error: ${messageOf(error)}`;
  const { faults, file, line = 1, statement, reason } = error;
  const place = (path: string, number: number): string => `${shownPath(terminal, path)}:${number}: `;
  if (faults) return faults.map((fault) => `${place(fault.file, fault.line)}error: ${fault.message}`).join('\n');
  return `${file === undefined ? '' : place(file, line)}error: ${statement === undefined ? '' : `${statement}: `}${reason}`;
}
