import type { Bench } from '../harness/race.js';
import { withWorkers } from '../harness/workers.js';
import { count, megabytes, ratio, table } from '../report/format.js';
import type { Finding } from './workload.js';

export async function cursor({ setting, sizes }: Bench): Promise<Finding> {
  const lines = [['Rows', 'CPU', 'Growth of resident memory']];
  for (const times of [2, 20]) {
    const runs = await withWorkers(['tybatis'], setting, (workers) =>
      Promise.all(workers.map((worker) => worker.run('stream', times))),
    );
    for (const { rows, cpuSeconds, growth } of runs) {
      if (rows !== times * sizes.products) throw new Error(`The cursor gave ${rows} of ${times * sizes.products} rows`);
      lines.push([count(rows), `${ratio(cpuSeconds)} s`, megabytes(growth)]);
    }
  }
  return { markdown: table('A cursor', lines) };
}
