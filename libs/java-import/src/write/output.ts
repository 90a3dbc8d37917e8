import type { JavaType } from '../java/syntax.js';
import { globalNames, TsFile } from './ts-file.js';

const ownPaths = [
  'index',
  'options',
  'driver-options',
  'mappers',
  'classes',
  'support/examples',
  'support/methods',
  'support/tables',
  'support/types',
];

function kebabCase(name: string): string {
  return name.replaceAll(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|\$/g, '-').toLowerCase();
}

/** The package that most of the application is in, which the folders leave out. */
function rootPackage(types: readonly JavaType[]): string {
  const counts = new Map<string, number>();
  for (const { header } of types) {
    for (const { index } of `${header.packageName}.`.matchAll(/\./g)) {
      const prefix = `${header.packageName.slice(0, index)}.`;
      counts.set(prefix, (counts.get(prefix) ?? 0) + 1);
    }
  }
  return [...counts].filter(([, count]) => count > 0.8 * types.length).at(-1)?.[0] ?? '';
}

/** The name of a type in TypeScript. A nested one has that of its outer type first. */
export function exportName({ name, outer }: JavaType): string {
  if (outer) return exportName(outer) + name;
  return globalNames.includes(name) ? `${name}Model` : name;
}

/** The files to write, with one module for each Java type. */
export class Output {
  /** By path below the output folder. */
  readonly files = new Map<string, string | Buffer>();
  /** The types that something imports. It grows while they are written. */
  readonly wanted = new Set<JavaType>();
  readonly #paths = new Map<JavaType, string>();

  constructor(types: readonly JavaType[]) {
    const root = rootPackage(types);
    const taken = new Set(ownPaths);
    for (const type of types) {
      const name = type.binaryName.startsWith(root) ? type.binaryName.slice(root.length) : type.binaryName;
      const plain = kebabCase(name).replaceAll('.', '/');
      let path = plain;
      for (let count = 2; taken.has(path); count += 1) path = `${plain}-${count}`;
      taken.add(path);
      this.#paths.set(type, path);
    }
  }

  moduleOf(type: JavaType): string {
    return `./${this.#paths.get(type) ?? ''}`;
  }

  open(type: JavaType, declared: readonly string[] = [exportName(type), ...type.typeParameters]): TsFile {
    return new TsFile(this.moduleOf(type).slice(2), declared);
  }

  /** Imports a model, an enum or an Example into a file, and sees to it that it is written. */
  refer(type: JavaType, file: TsFile, as: 'type' | 'value'): string {
    this.wanted.add(type);
    return file.use(this.moduleOf(type), exportName(type), as);
  }

  add(file: TsFile, ...parts: string[]): void {
    this.files.set(`${file.path}.ts`, file.text(...parts));
  }
}
