import { servicesAtScale } from '@tybatis/testing';
import { Redis } from 'ioredis';
import type { RowDataPacket } from 'mysql2/promise';
import type { Bench } from '../harness/race.js';
import { Client, type Measured, type Timed } from '../lists/client.js';
import { withDeployment } from '../lists/deployment.js';
import { count, table } from '../report/format.js';
import type { Finding } from './workload.js';

type List = (typeof servicesAtScale.lists)[number];

interface ApiDocument {
  readonly paths: Record<string, { get: { parameters: { name: string; schema: { enum?: string[] } }[] } }>;
}

const pageSize = 200;
const slowSearch = '/users?q=nothing-has-this&sort=-username';

function pathOf({ path, id }: { readonly path: string; readonly id?: number }): string {
  return path.replace(/\{\w+\}/, String(id));
}

/** Each filter with each sort: the first page, and in reversed orders, which cost more, the last full one and one past the end. */
async function measureList(client: Client, list: List): Promise<Measured[]> {
  const { paths } = (await client.call(list.service, '/docs/json')).body as ApiDocument;
  const sorts = paths[list.path]?.get.parameters.find(({ name }) => name === 'sort')?.schema.enum ?? [];
  const answers: Measured[] = [];
  for (const query of list.filters.flatMap((filter) => sorts.map((sort) => `${filter}&sort=${sort}`))) {
    const path = `${pathOf(list)}?${query.replace(/^&/, '')}`;
    const first = await client.measure(list.service, path);
    answers.push(first);
    if (!query.includes('sort=-')) continue;
    const lastFull = Math.floor((first.body as { total: number }).total / pageSize);
    for (const page of lastFull > 0 ? [lastFull, lastFull + 2] : [2]) {
      answers.push(await client.measure(list.service, `${path}&pageSize=${pageSize}&page=${page}`));
    }
  }
  return answers;
}

function summary(title: string, answers: readonly Measured[]): string[] {
  const walls = answers.map(({ wallMs }) => wallMs).sort((a, b) => a - b);
  const costliest = answers.reduce((most, answer) => (answer.serverCpuMs > most.serverCpuMs ? answer : most));
  const figures = [
    answers.length,
    walls[Math.floor(walls.length / 2)] ?? 0,
    walls.at(-1) ?? 0,
    costliest.serverCpuMs,
    Math.max(...answers.map(({ rowsExamined }) => rowsExamined)),
  ];
  return [`\`${title}\``, ...figures.map(count), `\`${costliest.path.replace(/^.*\?|(?<=ids=)[\d,]+/g, '')}\``];
}

async function listsTable(client: Client, title: string): Promise<string> {
  const rows = [['List', 'Requests', 'Median, ms', 'Slowest, ms', 'Most server CPU, ms', 'Most rows', 'Most CPU for']];
  for (const list of servicesAtScale.lists) rows.push(summary(list.path, await measureList(client, list)));
  const included: Measured[] = [];
  for (const entry of servicesAtScale.includes) {
    const size = /(\}|\/me)$/.test(entry.path) ? '' : `&pageSize=${pageSize}`;
    included.push(await client.measure(entry.service, `${pathOf(entry)}?include=${entry.include}${size}`));
  }
  return table(title, [...rows, summary('include=', included)]);
}

async function starvationTable(client: Client): Promise<string> {
  const rows = [['Searches at once', 'Answered', 'Sign-in', 'Readiness']];
  const outcome = ({ status, wallMs }: Timed): string => `${status} in ${count(wallMs)} ms`;
  for (const length of [0, 10, 30]) {
    const searches = Array.from({ length }, () => client.call('users', slowSearch));
    // A round trip after them, so that the searches have arrived.
    await client.call('users', '/health/live');
    const probes = await Promise.all([client.signIn(), client.call('users', '/health/ready')]);
    const answered = (await Promise.all(searches)).filter(({ status }) => status === 200);
    rows.push([count(length), count(answered.length), ...probes.map(outcome)]);
  }
  return table('Beside slow lists', rows);
}

/** Every list of the services on MySQL, with a million users and a million orders. */
export async function lists({ setting: { redisUrl }, services: { size, dataDir } }: Bench): Promise<Finding> {
  return withDeployment({ size, redisUrl, dataDir }, async (deployment) => {
    const redis = new Redis(redisUrl);
    try {
      const client = new Client(deployment, redis);
      const [[server]] = await deployment.server.query<RowDataPacket[]>('select version() as version');
      const title = `Lists of ${count(size)} users and orders, on MySQL ${String(server?.version)}`;
      // A server that has just started reads its indexes from disk.
      await listsTable(client, title);
      return { markdown: `${await listsTable(client, title)}\n${await starvationTable(client)}` };
    } finally {
      redis.disconnect();
    }
  });
}
