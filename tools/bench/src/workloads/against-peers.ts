import { race } from '../harness/race.js';
import { withWorkers, type ContenderName } from '../harness/workers.js';
import { standingsTable } from '../report/format.js';
import type { Job } from '../worker/jobs.js';
import type { Workload } from './workload.js';

function againstPeers(title: string, job: Job, ...others: ContenderName[]): Workload {
  return (bench) =>
    withWorkers(['mysql2 by hand', 'tybatis', ...bench.peers, ...others], bench.setting, async (workers) => {
      const standings = await race(bench, workers, job);
      return { markdown: standingsTable(title, standings), panel: { title, standings } };
    });
}

export const comparisons = {
  key: againstPeers('One row by key', { kind: 'byKey', size: 10_000 }),
  key16: againstPeers('By key, 16 at once', { kind: 'byKey', size: 10_000, callers: 16 }, 'mysql2, pipelined'),
  rows: againstPeers('1,000 flat rows', { kind: 'rows', size: 1000 }),
  graph: againstPeers('A three-level graph', { kind: 'graph', size: 100 }),
  search: againstPeers('A dynamic search', { kind: 'search', size: 40 }),
  insert: againstPeers('Inserting 1,000 rows', { kind: 'insert', size: 1000 }),
};
