import { existsSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { globSync } from 'tinyglobby';

/** The ways in which a test gets a server or the driver, or asks which server it is on. */
const USES_MYSQL = /\b(?:scratchDatabase|sharedMysqlUrl|startTestServer|onMysql)\b|from 'tybatis\/mysql'|'--mysql'/;

const IMPORT = /\b(?:from|import)\s*\(?'([^']+)'/g;

/**
 * The test files that `npm run test:mysql` runs, as paths from `root`: those of the driver's own project,
 * and those that use MySQL themselves or through a helper in a test folder.
 */
export function mysqlTestFiles(root: string, pattern: string): string[] {
  const { compilerOptions } = JSON.parse(readFileSync(join(root, 'tsconfig.base.json'), 'utf8')) as {
    compilerOptions: { paths: Partial<Record<string, [string]>> };
  };

  function fileOf(specifier: string, importer: string): string | undefined {
    if (specifier.startsWith('.')) return posix.join(posix.dirname(importer), specifier.replace(/\.js$/, '.ts'));
    return compilerOptions.paths[specifier]?.[0];
  }

  function usesMysql(file: string, seen: Set<string>): boolean {
    if (seen.has(file) || !existsSync(join(root, file))) return false;
    seen.add(file);
    const source = readFileSync(join(root, file), 'utf8');
    if (USES_MYSQL.test(source)) return true;
    // The product's source is not followed: the command always imports the driver, whatever a test does with it.
    return Array.from(source.matchAll(IMPORT), ([, specifier = '']) => fileOf(specifier, file)).some(
      (imported) => imported?.includes('/test/') === true && usesMysql(imported, seen),
    );
  }

  return globSync(pattern, { cwd: root })
    .filter((file) => file.startsWith('libs/mysql/') || usesMysql(file, new Set()))
    .sort();
}
