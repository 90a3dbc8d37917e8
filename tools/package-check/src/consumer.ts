import { cp, readFile, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { run } from '@tybatis/local-servers';

export const ROOT = resolve(import.meta.dirname, '../../..');

export const { devDependencies } = JSON.parse(await readFile(join(ROOT, 'package.json'), 'utf8')) as {
  devDependencies: Record<string, string>;
};

// `npm run` puts the workspace's settings and commands in the environment, and a user has neither.
export const USER_ENV: NodeJS.ProcessEnv = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package_|lifecycle_|config_local_prefix)/.test(name)),
  ),
  PATH: process.env.PATH?.replace(/[^:]*node_modules\/\.bin:/g, ''),
};

/** Fails if the package does not work in the project. */
export type Check = (consumer: Consumer) => Promise<unknown>;

/** A user's project: an empty package, with the files that try tybatis. */
export class Consumer {
  readonly folder: string;

  private constructor(folder: string) {
    this.folder = folder;
  }

  static async create(folder: string): Promise<Consumer> {
    await cp(join(import.meta.dirname, '../consumer'), folder, { recursive: true });
    await writeFile(join(folder, 'package.json'), '{ "private": true }\n');
    return new Consumer(folder);
  }

  run(command: string, ...args: string[]): Promise<string> {
    return run(command, args, { cwd: this.folder, env: USER_ENV });
  }

  async install(...specs: string[]): Promise<void> {
    await this.run('npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...specs);
  }

  /** The path of an installed package's command. */
  bin(name: string): string {
    return join(this.folder, 'node_modules/.bin', name);
  }
}
