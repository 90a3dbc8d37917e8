import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { globSync } from 'tinyglobby';

/** The ways in which a test gets a server or the driver, or asks which server it is on. */
const USES_MYSQL = /\b(?:scratchDatabase|sharedMysqlUrl|startTestServer|onMysql)\b|from 'tybatis\/mysql'|'--mysql'/;

const RELATIVE_IMPORT = /\b(?:from|import)\s*\(?'(\.[^']*)\.js'/g;

/**
 * The test files that `npm run test:mysql` runs, as paths from `root`: those of the driver's own project,
 * and those that use MySQL themselves or through a helper in a test folder.
 */
export function mysqlTestFiles(root: string, pattern: string): string[] {
  return globSync(pattern, { cwd: root })
    .filter((path) => path.startsWith('libs/mysql/') || usesMysql(join(root, path), new Set()))
    .sort();
}

function usesMysql(file: string, seen: Set<string>): boolean {
  if (seen.has(file) || !existsSync(file)) return false;
  seen.add(file);
  const source = readFileSync(file, 'utf8');
  if (USES_MYSQL.test(source)) return true;
  // The product's source is not followed: all of the command's imports the driver, whatever a test does with it.
  const helpers = Array.from(source.matchAll(RELATIVE_IMPORT), ([, path = '']) => path).filter(
    (path) => !path.includes('/src/'),
  );
  return helpers.some((path) => usesMysql(resolve(dirname(file), `${path}.ts`), seen));
}
