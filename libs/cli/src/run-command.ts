import { CommanderError } from 'commander';
import { TybatisError } from 'tybatis';
import { failureText } from './failure-text.js';
import { createProgram } from './program.js';
import { printJson, withoutPasswords, type Terminal } from './terminal.js';

const exitCodes = { ok: 0, failed: 1, misused: 2 };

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
