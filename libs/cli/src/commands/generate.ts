import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { TybatisError } from 'tybatis';
import { chooseTables } from '../generate/choose-tables.js';
import { entitiesOf, relationsOf, type Entity } from '../generate/entity.js';
import { canReplaceTypes, folderTypes } from '../generate/folder-types.js';
import { mapperXml } from '../generate/mapper-xml.js';
import { tableFiles } from '../generate/table-files.js';
import { connect, using } from '../project/datasource.js';
import { onlyOne, readProject, type ProjectOptions } from '../project/project.js';
import { printJson, shownPath, type Terminal } from '../terminal.js';
import { replaceFile } from '../write-file.js';

export interface GenerateOptions extends ProjectOptions {
  readonly table?: readonly string[];
  readonly out: string;
  readonly types?: string;
  readonly tableMethods?: boolean;
  readonly force?: boolean;
  readonly json?: boolean;
}

export async function generate(
  tables: readonly string[],
  options: GenerateOptions,
  terminal: Terminal,
): Promise<boolean> {
  const config = onlyOne(await readProject(options, terminal), 'generate reads');
  const folder = resolve(terminal.cwd, options.out);
  const typesFile = resolve(terminal.cwd, options.types ?? join(folder, 'statements.ts'));
  const files = await using(await connect(config), async (dataSource) => {
    const entities = entitiesOf((await dataSource.readSchema()).tables, dataSource.sqlDialect);
    const names = [...tables, ...(options.table ?? [])];
    const chosen = await chooseTables(entities, names, dataSource, terminal);
    if (options.tableMethods)
      return tableFiles({ entities: chosen, areNamed: names.length > 0, folder }, config, dataSource, terminal);
    const xmlOf = (entity: Entity): string =>
      mapperXml(entity, relationsOf(entity, entities), chosen, dataSource.sqlDialect);
    const mappers = new Map(chosen.map((entity) => [join(folder, `${entity.namespace}.xml`), xmlOf(entity)]));
    return new Map([...mappers, [typesFile, await folderTypes({ mappers, typesFile }, config, dataSource, terminal)]]);
  });
  const shown = (file: string): string => shownPath(terminal, file);
  const types = options.tableMethods || options.force ? undefined : files.get(typesFile);
  const renewsTypes = types !== undefined && (await canReplaceTypes(typesFile, types));
  const existing = [...files.keys()]
    .filter((file) => existsSync(file) && !(renewsTypes && file === typesFile))
    .map(shown);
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
