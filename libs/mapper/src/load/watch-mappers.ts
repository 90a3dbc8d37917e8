import { messageOf } from '../errors/tybatis-error.js';
import type { LinkedMappers } from '../link/model.js';
import type { Environment } from '../settings/environment.js';
import { findFiles, isFileSource, statsOf } from './find-files.js';
import { loadMappers, type MapperSource } from './load-mappers.js';

const pollMs = 250;

/** Differs whenever a file was changed, added or removed. */
async function fingerprint(sources: readonly MapperSource[]): Promise<string> {
  const found = await Promise.all(sources.filter(isFileSource).map(findFiles));
  const described = found
    .flatMap(({ files }) => files)
    .map((file) => {
      const stats = statsOf(file);
      return [file, stats?.ino, stats?.size, stats?.ctimeMs];
    });
  return JSON.stringify(described);
}

/**
 * Loads the mappers again when their files change, and keeps the old ones if the new have faults. It polls, because
 * file events get lost on container mounts and when editors or git replace files and folders.
 */
export function watchMappers(
  sources: readonly MapperSource[],
  env: Environment,
  onReload: (mappers: LinkedMappers) => void,
): { close(): void } {
  let timer: NodeJS.Timeout | undefined;
  let isClosed = false;
  let seen: string | undefined;
  let loaded: string | undefined;

  async function check(): Promise<void> {
    const current = await fingerprint(sources);
    // Files that are the same twice running are no longer being written.
    const isSettled = current === seen;
    seen = current;
    loaded ??= current;
    if (!isSettled || current === loaded) return;
    loaded = current;
    const mappers = await loadMappers(sources, env);
    if (isClosed) return;
    onReload(mappers);
    env.logger.info({ statements: mappers.statements.size }, 'Reloaded the mappers');
  }

  function poll(): void {
    void check()
      .catch((error: unknown) => {
        if (!isClosed) env.logger.error({ err: error }, `The old mappers stay in use: ${messageOf(error)}`);
      })
      .finally(() => {
        if (!isClosed) timer = setTimeout(poll, pollMs).unref();
      });
  }

  poll();
  return {
    close() {
      isClosed = true;
      clearTimeout(timer);
    },
  };
}
