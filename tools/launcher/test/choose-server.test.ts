import { MissingServerError, obtainServer } from '@tybatis/local-servers';
import { scratchFolder } from '@tybatis/testing';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { chooseServer } from '../src/choose-server.js';

vi.mock('@tybatis/local-servers', async (original) => ({ ...(await original<object>()), obtainServer: vi.fn() }));

const mariaDbData = { 'data/mysql/db.frm': '', 'data/aria_log_control': '' };
const mysqlData = { 'data/mysql/slow_log.CSV': '', 'data/mysql.ibd': '' };

function choose(files, requested = '') {
  const folder = scratchFolder(files);
  onTestFinished(() => folder.remove());
  vi.stubEnv('TYBATIS_SERVER', requested).stubEnv('MYSQLD', '');
  return chooseServer(folder.path);
}

afterEach(() => void vi.unstubAllEnvs().resetAllMocks().restoreAllMocks());

test.for([
  ['mariadb', '', mariaDbData],
  ['mariadb', 'mysql', mariaDbData],
  ['mysql', 'mariadb', mysqlData],
])('data made by %s stays with it when %j is asked for, and the user is told', async ([flavor, requested, files]) => {
  expect(await choose(files, requested)).toEqual({ flavor, why: expect.stringContaining('use a new DATA_DIR') });
  expect(obtainServer).not.toHaveBeenCalled();
});

test('new data goes to MySQL, unless MariaDB is asked for', async () => {
  expect(await choose({})).toEqual({ flavor: 'mysql', why: '' });
  expect(await choose({}, 'mariadb')).toEqual({ flavor: 'mariadb', why: '' });
});

test('MariaDB stands in for a MySQL that is missing, unless MySQL is asked for', async () => {
  const log = vi.spyOn(console, 'log').mockReturnValue();
  vi.mocked(obtainServer).mockRejectedValue(new MissingServerError('Install it.'));
  expect(await choose({})).toEqual({ flavor: 'mariadb', why: 'It takes the place of MySQL.' });
  expect(log).toHaveBeenCalledWith('Install it.');
  expect(await choose({}, 'mysql')).toMatchObject({ flavor: 'mysql' });
});
