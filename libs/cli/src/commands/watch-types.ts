import { TybatisError, type DataSource } from 'tybatis';
import { failureText } from '../failure-text.js';
import type { Config } from '../project/config.js';
import { connect, using } from '../project/datasource.js';
import { configFileOf, readProject } from '../project/project.js';
import { shownPath, type Terminal } from '../terminal.js';
import { typesOf } from '../types/types-of.js';
import { fingerprintOf } from '../watch/input-files.js';
import { repeatInNewProcesses, untilChanged } from '../watch/restarts.js';
import { storeTypes, targetsOf, type TypesOptions } from './types.js';

const schemaPauseMs = 1000;

/** A datasource that the config made cannot be opened again. Any other is new each time, as a SQLite file may be. */
async function withDatabase(config: Config, work: (dataSource: DataSource) => Promise<string>): Promise<string> {
  return config.dataSource ? work(config.dataSource) : using(await connect(config), work);
}

/** A database that cannot be reached counts as one more state, so that its return is a change. */
async function schemasOf(configs: readonly Config[]): Promise<string> {
  const read = async (dataSource: DataSource): Promise<string> => JSON.stringify(await dataSource.readSchema());
  return (await Promise.all(configs.map((config) => withDatabase(config, read).catch(() => '')))).join();
}

/** Writes the types once, and ends when anything that they depend on has changed. A fault is shown, and ends nothing. */
async function round(options: TypesOptions, terminal: Terminal): Promise<void> {
  const report = (error: unknown): void => terminal.err(`${failureText(error, terminal)}\n`);
  const configFiles = [configFileOf(options, terminal) ?? []].flat();
  const configs = await readProject(options, terminal).catch((error: unknown) => {
    if (configFiles.length === 0) throw error;
    report(error);
  });
  const targets = configs ? targetsOf(configs, options, terminal) : [];
  const outputs = targets.flatMap(({ types }) => types ?? []);
  if (outputs.length < targets.length)
    throw new TybatisError('INVALID_ARGUMENT', '--watch needs a file: give --out, or types in the config file');

  const paths = targets.flatMap(({ mappers = [] }) =>
    mappers.filter((one) => typeof one === 'string' || one instanceof URL),
  );
  const lookAtFiles = (): string => fingerprintOf([...configFiles, ...paths], outputs);
  // Taken first, so that a change made while the types are written starts another round.
  const [files, schemas] = [lookAtFiles(), await schemasOf(targets)];
  for (const config of targets) {
    const { types: file = '' } = config;
    await withDatabase(config, (dataSource) => typesOf(config, dataSource))
      .then(async (text) => terminal.out(`${shownPath(terminal, file)} is ${await storeTypes(file, text)}.\n`))
      .catch(report);
  }
  terminal.out('Watching for changes.\n');
  await Promise.race([
    untilChanged(files, lookAtFiles),
    untilChanged(schemas, () => schemasOf(targets), schemaPauseMs),
  ]);
  await Promise.all(targets.flatMap(({ dataSource }) => dataSource?.close() ?? []));
}

export function watchTypes(options: TypesOptions, terminal: Terminal): Promise<boolean> {
  return repeatInNewProcesses(() => round(options, terminal), terminal);
}
