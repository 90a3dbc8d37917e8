import { posix } from 'node:path';
import { byText } from '../notes.js';
import { enclosed } from './print.js';

/** The globals that the written code uses, which nothing of the application's may hide. */
export const globalNames = ['Date', 'Record', 'Partial', 'Promise', 'Map', 'Object', 'URL', 'Uint8Array', 'Omit'];

interface Import {
  readonly module: string;
  readonly name: string;
  readonly local: string;
  isType: boolean;
}

/** A TypeScript module that is being written. It gathers its imports, and keeps their names apart. */
export class TsFile {
  readonly #imports = new Map<string, Import>();
  readonly #names: Set<string>;

  /** `path` is below the output folder, without `.ts`. */
  constructor(
    readonly path: string,
    declared: readonly string[] = [],
  ) {
    this.#names = new Set([...globalNames, ...declared]);
  }

  /** Imports an export of a package, or of a path that starts with `./`, and gives its name here. */
  use(module: string, name: string, as: 'type' | 'value' = 'value'): string {
    if (module === `./${this.path}`) return name;
    const known = this.#imports.get(`${module} ${name}`);
    if (known) {
      known.isType &&= as === 'type';
      return known.local;
    }
    let local = name;
    for (let count = 2; this.#names.has(local); count += 1) local = `${name}${count}`;
    this.#names.add(local);
    this.#imports.set(`${module} ${name}`, { module, name, local, isType: as === 'type' });
    return local;
  }

  text(...parts: string[]): string {
    const imports = [...this.#imports.values()].sort((a, b) => byText(a.name.toLowerCase(), b.name.toLowerCase()));
    const rank = (module: string): string => `${Number(module.startsWith('.'))}${module}`;
    const modules = [...new Set(imports.map(({ module }) => module))].sort((a, b) => byText(rank(a), rank(b)));
    const lines = modules.map((module) => {
      const own = imports.filter((each) => each.module === module);
      const isType = own.every((each) => each.isType);
      const names = own.map(
        (each) =>
          `${each.isType && !isType ? 'type ' : ''}${each.name}${each.local === each.name ? '' : ` as ${each.local}`}`,
      );
      const relative = `${posix.relative(`/${posix.dirname(this.path)}`, `/${module}`)}.js`.replace(
        /^(?!\.\.\/)/,
        './',
      );
      return enclosed(
        isType ? 'import type {' : 'import {',
        names,
        `} from '${module.startsWith('.') ? relative : module}';`,
        0,
      );
    });
    return `${[lines.join('\n'), ...parts].filter(Boolean).join('\n\n')}\n`;
  }
}
