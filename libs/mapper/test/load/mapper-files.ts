import { scratchFolder } from '@tybatis/testing';
import { basename } from 'node:path';
import { createSessionFactory } from 'tybatis';
import { expect, onTestFinished } from 'vitest';
import { loadMappers } from '../../src/read/load-mappers.js';
import { resolveEnvironment } from '../../src/model/resolve-environment.js';

/** The body starts on line 1, so that its own line numbers are the file's. */
export const mapper = (body, namespace = 'm') => `<mapper namespace="${namespace}">${body}</mapper>`;

export const squeezed = (sql) => sql.replace(/\s+/g, ' ').trim();

/** A folder with these files, or with one mapper `m` that has this body. Removed after the test. */
export function folderWith(files) {
  const folder = scratchFolder(typeof files === 'string' ? { 'm.xml': mapper(files) } : files);
  onTestFinished(() => folder.remove());
  return folder.path;
}

export const link = (files, options = {}) => loadMappers([folderWith(files)], resolveEnvironment(options));

export async function sqlOf(files, options = {}, id = 'm.s', params = undefined) {
  await using db = await createSessionFactory({ mappers: [folderWith(files)], ...options });
  return squeezed(db.render(id, params).sql);
}

export const brief = ({ file, line, message }) => `${basename(file)}:${line} ${message}`;

export async function refusalOf(loading, code = 'INVALID_MAPPER') {
  const error = await loading.then(
    () => expect.unreachable('it loaded'),
    (thrown) => thrown,
  );
  expect(error).toMatchObject({ name: 'TybatisError', code });
  return error;
}

/** Each fault as `file:line message`. */
export const faultsOf = async (files, options = {}) => (await refusalOf(link(files, options))).faults.map(brief);
