import { destination, type DestinationStream } from 'pino';

const longestWaitMs = 10;
/** A pipe takes this much in one piece, so the lines of services that share one do not mix. */
const batchLength = 4096;

/**
 * Standard output, written a few lines at a time, which saves a system call for each. pino's own buffer keeps the same
 * deadline only by flushing on an interval, which costs an idle service a hundredth of a core. This timer runs only
 * while lines wait.
 */
export function batchedOutput(): DestinationStream {
  const output = destination({ sync: true });
  let pending = '';
  const flush = (): void => {
    if (pending !== '') output.write(pending);
    pending = '';
  };
  const timer = setTimeout(flush, longestWaitMs).unref();
  process.on('exit', flush);
  return {
    write(line) {
      if (pending.length + line.length > batchLength) flush();
      if (pending === '') timer.refresh();
      pending += line;
    },
  };
}
