import { join } from 'node:path';
import { onMysql, scratchDatabase, scratchFolder } from '@tybatis/testing';
import { expect, it, onTestFinished } from 'vitest';
import { mysqlTestFiles } from '../src/mysql-test-files.js';

it('picks the tests that reach MySQL, by themselves or through helpers', () => {
  const folder = scratchFolder({
    'tsconfig.base.json': JSON.stringify({ compilerOptions: { paths: { '@a/testing': ['./libs/a/test/two.ts'] } } }),
    'apps/b/test/aliased.test.ts': "import { open } from '@a/testing';",
    'libs/mysql/test/any.test.ts': '',
    'libs/a/test/direct.test.ts': "import { mysql } from 'tybatis/mysql';",
    'libs/a/test/helped.test.ts': "import { open } from './support/one.js';",
    'libs/a/test/support/one.ts': "import './one.js';\nexport * from '../two.js';",
    'libs/a/test/two.ts': 'await scratchDatabase();',
    'libs/a/test/pure.test.ts': "import { run } from '../src/run.js';\nrun({ dialect: 'mysql' });",
    'libs/a/src/run.ts': "import { mysql } from 'tybatis/mysql';",
  });
  onTestFinished(() => folder.remove());
  expect(mysqlTestFiles(folder.path, '**/*.test.ts')).toEqual([
    'apps/b/test/aliased.test.ts',
    'libs/a/test/direct.test.ts',
    'libs/a/test/helped.test.ts',
    'libs/mysql/test/any.test.ts',
  ]);
});

it("picks the services' tests", () => {
  const picked = mysqlTestFiles(join(import.meta.dirname, '../../..'), 'apps/*/test/contract.test.ts');
  expect(picked.map((file) => file.split('/')[1])).toEqual(expect.arrayContaining(['orders', 'roles', 'users']));
});

it('the shared server is the one that onMysql says, with its own defaults', async () => {
  const database = await scratchDatabase();
  onTestFinished(() => database.drop());
  const [server] = await database.query(
    'select version() as version, @@sql_mode as mode, @@collation_database as collation',
  );
  expect(server.version.includes('MariaDB')).toBe(!onMysql);
  expect(server.mode.includes('ONLY_FULL_GROUP_BY')).toBe(onMysql);
  expect(server.collation === 'utf8mb4_0900_ai_ci').toBe(onMysql);
});
