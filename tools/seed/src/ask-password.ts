import { createInterface } from 'node:readline/promises';

/** Reads a line from the terminal without showing it. */
export async function askPassword(username: string): Promise<string> {
  if (!process.stdin.isTTY) throw new Error(`ADMIN_PASSWORD is not set. Give it the password of ${username}.`);
  // With no output, nothing is echoed.
  const terminal = createInterface({ input: process.stdin, terminal: true });
  terminal.on('SIGINT', () => process.exit(130));
  process.stderr.write(`The password of ${username}: `);
  try {
    return await terminal.question('');
  } finally {
    terminal.close();
    process.stderr.write('\n');
  }
}
