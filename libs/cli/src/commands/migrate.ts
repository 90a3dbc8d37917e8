import { resolve } from 'node:path';
import { migrate as applyMigrations, migrationStatus, type Logger } from 'tybatis';
import type { Config } from '../project/config.js';
import { connect, quietLogger, using } from '../project/datasource.js';
import { onlyOne, readProject, type ProjectOptions } from '../project/project.js';
import { counted, printJson, type Terminal } from '../terminal.js';

export interface MigrateOptions extends ProjectOptions {
  readonly migrations?: string;
  readonly status?: boolean;
  readonly resume?: boolean;
  readonly json?: boolean;
}

type Status = Awaited<ReturnType<typeof migrationStatus>>;

interface Outcome {
  readonly name: string | undefined;
  readonly applied: readonly string[];
  readonly migrations: Status;
}

function targetsOf(configs: readonly Config[], { migrations }: MigrateOptions): Config[] {
  const withFolders = configs.filter((config) => config.migrations !== undefined);
  if (migrations === undefined && withFolders.length > 0) return withFolders;
  return [{ ...onlyOne(configs, '--migrations is for'), migrations }];
}

async function migrateOne(config: Config, { status, resume }: MigrateOptions, terminal: Terminal): Promise<Outcome> {
  const directory = resolve(terminal.cwd, config.migrations ?? 'migrations');
  const tell = (fields: { migration?: string }, message: string): void =>
    terminal.err(`${fields.migration === undefined ? message : `Applied ${fields.migration}`}\n`);
  // Told as it happens, so that what was applied is known even if a later migration fails.
  const logger: Logger = { ...quietLogger, info: tell, warn: tell };
  return using(await connect(config, !status), async (dataSource) => {
    const { applied } = status ? { applied: [] } : await applyMigrations({ dataSource, directory, resume, logger });
    return { name: config.name, applied, migrations: await migrationStatus({ dataSource, directory }) };
  });
}

function describe({ name, applied, migrations }: Outcome, isStatus: boolean): string {
  const width = Math.max(...migrations.map((migration) => migration.name.length));
  const rows = migrations.map(({ name: file, state, appliedAt, failure }) =>
    `${state.padEnd(8)} ${file.padEnd(width)}  ${failure ?? appliedAt?.toISOString() ?? ''}`.trimEnd(),
  );
  const pending = migrations.filter(({ state }) => state === 'pending').length;
  const summary = isStatus
    ? `${counted(pending, 'migration')} pending.`
    : `${counted(applied.length, 'migration')} applied now.`;
  return `${[...rows, name === undefined ? summary : `${name}: ${summary}`].join('\n')}\n`;
}

export async function migrate(options: MigrateOptions, terminal: Terminal): Promise<boolean> {
  const outcomes: Outcome[] = [];
  for (const config of targetsOf(await readProject(options, terminal), options)) {
    const outcome = await migrateOne(config, options, terminal);
    outcomes.push(outcome);
    if (!options.json) terminal.out(describe(outcome, options.status ?? false));
  }
  const ok = outcomes.every(({ migrations }) =>
    migrations.every(({ state }) => state !== 'failed' && state !== 'changed'),
  );
  if (options.json) printJson(terminal, { ok, datasources: outcomes });
  return ok;
}
