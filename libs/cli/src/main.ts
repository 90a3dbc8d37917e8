#!/usr/bin/env node
import { runCommand } from './run-command.js';

// A reader such as `head` may leave before the output ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

const code = await runCommand(process.argv.slice(2), {
  cwd: process.cwd(),
  env: process.env,
  out: (text) => void process.stdout.write(text),
  err: (text) => void process.stderr.write(text),
});

// A module that the config imports may have opened a connection or a timer of its own.
process.stdout.write('', () => process.stderr.write('', () => process.exit(code)));
