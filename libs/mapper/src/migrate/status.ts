import type { HistoryRow } from './history.js';
import { invalid } from './invalid.js';
import type { MigrationFile } from './migration-files.js';

/** Where one migration stands, found by comparing its file with the database's history. */
export interface MigrationStatus {
  readonly version: number;
  /** The file's name. */
  readonly name: string;
  /** `failed`: partly applied. `changed`: the file differs from what was applied. `missing`: applied, but there is no file. */
  readonly state: 'applied' | 'pending' | 'failed' | 'changed' | 'missing';
  readonly appliedAt?: Date;
  /** Why it failed, if the runner lived to say. */
  readonly failure?: string;
}

function stateOf(file: MigrationFile | undefined, row: HistoryRow): MigrationStatus['state'] {
  if (row.appliedAt === undefined) return 'failed';
  if (!file) return 'missing';
  return file.checksum === row.checksum ? 'applied' : 'changed';
}

export function compare(files: readonly MigrationFile[], rows: readonly HistoryRow[]): MigrationStatus[] {
  const filesByVersion = new Map(files.map((file) => [file.version, file]));
  const entries = new Map<number, MigrationStatus>(
    files.map(({ version, name }) => [version, { version, name, state: 'pending' }]),
  );
  for (const row of rows) {
    const { version, appliedAt, failure } = row;
    const file = filesByVersion.get(version);
    const details = { ...(appliedAt && { appliedAt }), ...(failure !== undefined && { failure }) };
    entries.set(version, { version, name: (file ?? row).name, state: stateOf(file, row), ...details });
  }
  return [...entries.values()].sort((one, other) => one.version - other.version);
}

/** A database may be ahead of the files, as it is for an old instance during a rollout. It may not disagree with them. */
export function refuseDisagreement(entries: readonly MigrationStatus[], files: readonly MigrationFile[]): void {
  const newestFile = files.at(-1)?.version ?? Infinity;
  const newestRun = entries.findLast(({ state }) => state !== 'pending');
  const versions = new Set(files.map(({ version }) => version));
  const problems = entries.flatMap(({ version, name, state }) => {
    if (state === 'changed')
      return `${name} has changed since it was applied: restore it, and put the change in a new migration`;
    if (!versions.has(version) && version < newestFile)
      return `${name} was run on this database, but its file is gone: restore it`;
    if (state !== 'pending' || !newestRun || newestRun.version < version) return [];
    return `${name} is new, but ${newestRun.name} has already run: give it a higher number`;
  });
  if (problems.length > 0) throw invalid(problems.join('; '));
}
