/** Gives a function that shows how many users are done, with their orders: on one line if the output is a terminal. */
export function progressReporter(total: number): (done: number) => void {
  const startedAt = performance.now();
  return (done) => {
    const seconds = Math.round((performance.now() - startedAt) / 1000);
    const line = `${done} of ${total} users, with their orders (${Math.floor((100 * done) / total)}%, ${seconds} s)`;
    process.stderr.write(process.stderr.isTTY ? `\r${line}${done === total ? '\n' : ''}` : `${line}\n`);
  };
}
