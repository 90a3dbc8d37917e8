import { messageOf } from '@tybatis/mapper/tooling';
import { CommanderError } from 'commander';
import { TybatisError } from 'tybatis';
import { createProgram } from './program.js';
import { printJson, shownPath, withoutPasswords, type Terminal } from './terminal.js';

const exitCodes = { ok: 0, failed: 1, misused: 2 };

function failureText(error: unknown, terminal: Terminal): string {
  if (!(error instanceof TybatisError)) return `error: ${messageOf(error)}`;
  const { faults, file, line = 1, statement, reason } = error;
  const place = (path: string, number: number): string => `${shownPath(terminal, path)}:${number}: `;
  if (faults) return faults.map((fault) => `${place(fault.file, fault.line)}error: ${fault.message}`).join('\n');
  return `${file === undefined ? '' : place(file, line)}error: ${statement === undefined ? '' : `${statement}: `}${reason}`;
}

/** Runs `tybatis` with these arguments, and gives its exit code. */
export async function runCommand(args: readonly string[], given: Terminal): Promise<number> {
  const terminal: Terminal = { ...given, err: (text) => given.err(withoutPasswords(text)) };
  let code = exitCodes.ok;
  try {
    await createProgram(terminal, (ok) => (code = ok ? exitCodes.ok : exitCodes.failed)).parseAsync(args, {
      from: 'user',
    });
    return code;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? exitCodes.ok : exitCodes.misused;
    const text = failureText(error, terminal);
    terminal.err(`${text}\n`);
    if (terminal.env.TYBATIS_DEBUG && error instanceof Error) terminal.err(`${error.stack ?? ''}\n`);
    if (args.includes('--json')) {
      printJson(terminal, {
        ok: false,
        error: {
          code: error instanceof TybatisError ? error.code : undefined,
          message: withoutPasswords(text.replace(/^error: /, '')),
        },
      });
    }
    return exitCodes.failed;
  }
}
