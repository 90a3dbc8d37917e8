import { existsSync } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { findFiles } from '@tybatis/mapper/tooling';
import { TybatisError, type DataSource, type MapperSource } from 'tybatis';
import { failureText } from '../failure-text.js';
import type { Config } from '../project/config.js';
import { expandSources } from '../project/mapper-sources.js';
import { readText } from '../project/read-json.js';
import type { Terminal } from '../terminal.js';
import { namespacesIn } from '../types/types-file.js';
import { typesOf } from '../types/types-of.js';

/** The new mappers by path, and where their types go. */
export interface Drafts {
  readonly mappers: ReadonlyMap<string, string>;
  readonly typesFile: string;
}

/** The mappers that share the types file with the new ones: those of their folder, and the config's if the file is its own. */
async function neighboursOf({ mappers, typesFile }: Drafts, config: Config): Promise<MapperSource[]> {
  const folders = new Set([...mappers.keys()].map((file) => dirname(file)));
  const configured = config.types === typesFile ? await expandSources(config.mappers ?? []) : [];
  const found = [...folders, ...configured].flatMap((source): readonly MapperSource[] =>
    typeof source === 'string' || source instanceof URL ? findFiles(source).files : [source],
  );
  return [...new Set(found)].filter((source) => typeof source !== 'string' || !mappers.has(source));
}

/** The mappers are tried from a scratch folder, so that none is written unless the server takes them all. */
export async function folderTypes(
  drafts: Drafts,
  config: Config,
  dataSource: DataSource,
  terminal: Terminal,
): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'tybatis-generate-'));
  const typesWith = (others: readonly MapperSource[]): Promise<string> =>
    typesOf({ ...config, mappers: [folder, ...others] }, dataSource);
  try {
    for (const [file, text] of drafts.mappers) await writeFile(join(folder, basename(file)), text);
    const neighbours = await neighboursOf(drafts, config);
    return await typesWith(neighbours).catch(async (error: unknown) => {
      if (neighbours.length === 0 || !(error instanceof TybatisError && error.code === 'INVALID_MAPPER')) throw error;
      const alone = await typesWith([]);
      terminal.err(
        `warning: the other mappers get no types, since they have faults:\n${failureText(error, terminal)}\n`,
      );
      return alone;
    });
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Whether new types can take a file's place with no loss: the command wrote it, and they cover all of its mappers. */
export async function canReplaceTypes(file: string, text: string): Promise<boolean> {
  if (!existsSync(file)) return true;
  const kept = namespacesIn(text) ?? [];
  return namespacesIn(await readText(file))?.every((namespace) => kept.includes(namespace)) ?? false;
}
