import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '@tybatis/testing';
import { onTestFinished } from 'vitest';
import { migrate, migrationStatus } from '../../src/migrate/migrate.js';
import { emptyDatabase, rows } from '../driver/engines.js';

export const create = 'create table note (text varchar(40));\n';
export const add = (text) => `insert into note values ('${text}');\n`;
const logger = { debug: () => undefined, info: () => undefined, warn: () => undefined, error: () => undefined };

export async function project(engine, files) {
  const open = await emptyDatabase(engine);
  const folder = scratchFolder(files);
  onTestFinished(() => folder.remove());
  const [dataSource, directory] = [open({ connectionLimit: 1 }), folder.path];
  return {
    dataSource,
    directory,
    open,
    up: async (options = {}) => (await migrate({ dataSource, directory, logger, ...options })).applied,
    states: async (source = dataSource) =>
      (await migrationStatus({ dataSource: source, directory })).map(({ state }) => state),
    notes: async () => (await rows(dataSource, 'select text from note')).flat(),
    write: (name, content) => writeFileSync(join(directory, name), content),
    remove: (name) => rmSync(join(directory, name)),
  };
}
