import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { collectGarbage } from './collect-garbage.js';

const temporaryFolders = new Set<string>();

function removeFolder(folder: string): void {
  temporaryFolders.delete(folder);
  if (temporaryFolders.size === 0) process.off('exit', removeAll);
  try {
    rmSync(folder, { recursive: true, force: true });
  } catch {
    // Windows keeps a file until libsql's last statement on it is collected.
  }
}

function removeAll(): void {
  temporaryFolders.forEach(removeFolder);
}

/**
 * Where a database lives. `:memory:` is a private temporary file: a true in-memory database has one connection, so a
 * cursor or a transaction would block every other call.
 */
export class DatabaseFile {
  readonly #path: string | undefined;
  #folder: string | undefined;

  constructor(path: string | undefined) {
    this.#path = path;
  }

  /** Makes the file's folder, and gives its path. */
  prepare(): string {
    if (this.#path !== undefined) {
      mkdirSync(dirname(this.#path), { recursive: true });
      return this.#path;
    }
    if (this.#folder === undefined) {
      this.#folder = mkdtempSync(join(tmpdir(), 'tybatis-memory-'));
      if (temporaryFolders.size === 0) process.on('exit', removeAll);
      temporaryFolders.add(this.#folder);
    }
    return join(this.#folder, 'memory.db');
  }

  /** After the last connection is closed. SQLite removes the log and its index only when it is truly gone. */
  async release(): Promise<void> {
    if (this.#path !== undefined && existsSync(`${this.#path}-wal`)) await collectGarbage();
    if (this.#folder !== undefined) removeFolder(this.#folder);
    this.#folder = undefined;
  }
}
