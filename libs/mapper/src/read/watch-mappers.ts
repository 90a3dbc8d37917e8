import { describeFaults } from './fault-list.js';
import { messageOf, TybatisError, type Fault } from '../base/tybatis-error.js';
import type { LinkedMappers } from '../model/statement.js';
import type { Environment } from '../model/environment.js';
import { findFiles, isFileSource, statsOf } from './find-files.js';
import { readMappers, type MapperSource } from './load-mappers.js';

const shortestPauseMs = 250;
/** Keeps the scanning of a large tree to about a twentieth of the time. */
const pausePerScanMs = 20;

/** Differs whenever a file was changed, added or removed. */
function fingerprint(sources: readonly MapperSource[]): string {
  const files = sources.filter(isFileSource).flatMap((source) => findFiles(source).files);
  const described = files.map((file) => {
    const stats = statsOf(file);
    return [file, stats?.ino, stats?.size, stats?.ctimeMs];
  });
  return JSON.stringify(described);
}

/** A fault that loading would tolerate still counts as breaking, unless the mappers had it from the start. */
function refuseNewFaults({ toleratedFaults }: LinkedMappers, known: readonly Fault[]): void {
  const faults = toleratedFaults.filter(
    ({ file, message }) => !known.some((old) => old.file === file && old.message === message),
  );
  if (faults.length > 0) throw new TybatisError('INVALID_MAPPER', describeFaults(faults, 'the mappers'), { faults });
}

/**
 * Loads the mappers again when their files change, and keeps the old ones if the new have faults. It polls, because
 * file events get lost on container mounts and when editors or git replace files and folders.
 */
export function watchMappers(
  sources: readonly MapperSource[],
  env: Environment,
  onReload: (mappers: LinkedMappers) => void,
  knownFaults: readonly Fault[],
): { close(): void } {
  let loaded = fingerprint(sources);
  let seen = loaded;
  let timer = setTimeout(poll, shortestPauseMs).unref();

  function reload(): void {
    try {
      const mappers = readMappers(sources, env);
      refuseNewFaults(mappers, knownFaults);
      onReload(mappers);
      env.logger.info({ statements: mappers.statements.size }, 'Reloaded the mappers');
    } catch (error) {
      env.logger.error({ err: error }, `The old mappers stay in use: ${messageOf(error)}`);
    }
  }

  function poll(): void {
    const startedAt = performance.now();
    const current = fingerprint(sources);
    timer = setTimeout(poll, Math.max(shortestPauseMs, (performance.now() - startedAt) * pausePerScanMs)).unref();
    // Files that are the same twice running are no longer being written.
    const isSettled = current === seen;
    seen = current;
    if (!isSettled || current === loaded) return;
    loaded = current;
    reload();
  }

  return { close: () => clearTimeout(timer) };
}
