import { existsSync } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { didYouMean, historyTable } from '@tybatis/mapper/tooling';
import { TybatisError, type DataSource } from 'tybatis';
import { entitiesOf, relationsOf, type Entity } from '../generate/entity.js';
import { mapperXml } from '../generate/mapper-xml.js';
import { tableFiles } from '../generate/table-files.js';
import type { Config } from '../project/config.js';
import { connect, using } from '../project/datasource.js';
import { onlyOne, readProject, type ProjectOptions } from '../project/project.js';
import { sameName } from '../sql/scope.js';
import { printJson, shownPath, type Terminal } from '../terminal.js';
import { typesOf } from '../types/types-of.js';
import { replaceFile } from '../write-file.js';

export interface GenerateOptions extends ProjectOptions {
  readonly table?: readonly string[];
  readonly out: string;
  readonly types?: string;
  readonly tableMethods?: boolean;
  readonly force?: boolean;
  readonly json?: boolean;
}

function chosenAmong(entities: readonly Entity[], names: readonly string[]): Entity[] {
  if (entities.length === 0) throw new TybatisError('INVALID_ARGUMENT', 'the database has no tables');
  if (names.length === 0) return entities.filter(({ table }) => table.name !== historyTable);
  const chosen = names.map((name) => {
    const entity =
      entities.find(({ table }) => table.name === name) ?? entities.find(({ table }) => sameName(table.name, name));
    if (entity) return entity;
    const hint = didYouMean(
      name,
      entities.map(({ table }) => table.name),
    );
    throw new TybatisError('INVALID_ARGUMENT', `the database has no table "${name}"${hint}`);
  });
  return entities.filter((entity) => chosen.includes(entity));
}

/** The mappers are tried from a scratch folder, so that none is written unless the server takes them all. */
async function typesOfDrafts(
  mappers: ReadonlyMap<string, string>,
  config: Config,
  dataSource: DataSource,
): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'tybatis-generate-'));
  try {
    for (const [file, text] of mappers) await writeFile(join(folder, basename(file)), text);
    return await typesOf({ ...config, mappers: [folder] }, dataSource);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

export async function generate(
  tables: readonly string[],
  options: GenerateOptions,
  terminal: Terminal,
): Promise<boolean> {
  const config = onlyOne(await readProject(options, terminal), 'generate reads');
  const folder = resolve(terminal.cwd, options.out);
  const files = await using(await connect(config), async (dataSource) => {
    const entities = entitiesOf((await dataSource.readSchema()).tables, dataSource.sqlDialect);
    const names = [...tables, ...(options.table ?? [])];
    const chosen = chosenAmong(entities, names);
    if (options.tableMethods)
      return tableFiles({ entities: chosen, areNamed: names.length > 0, folder }, config, dataSource, terminal);
    const xmlOf = (entity: Entity): string =>
      mapperXml(entity, relationsOf(entity, entities), chosen, dataSource.sqlDialect);
    const mappers = new Map(chosen.map((entity) => [join(folder, `${entity.namespace}.xml`), xmlOf(entity)]));
    const typesFile = resolve(terminal.cwd, options.types ?? join(folder, 'statements.ts'));
    return new Map([...mappers, [typesFile, await typesOfDrafts(mappers, config, dataSource)]]);
  });
  const shown = (file: string): string => shownPath(terminal, file);
  const existing = [...files.keys()].filter((file) => existsSync(file)).map(shown);
  if (existing.length > 0 && !options.force) {
    const reason = `nothing was written, because these files exist: ${existing.join(', ')}; --force overwrites them`;
    throw new TybatisError('INVALID_ARGUMENT', reason);
  }
  for (const [file, text] of files) await replaceFile(file, text);
  const written = [...files.keys()].map(shown);
  if (options.json) printJson(terminal, { ok: true, files: written });
  else terminal.out(written.map((file) => `${file} is written.\n`).join(''));
  return true;
}
