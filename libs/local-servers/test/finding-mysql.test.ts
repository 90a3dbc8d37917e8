import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '@tybatis/testing';
import { afterEach, expect, it, onTestFinished, vi } from 'vitest';
import { flavorOfData } from '../src/mysql-data.js';
import { FLAVORS, requestedFlavor } from '../src/mysql-flavors.js';
import { findServer, MissingServerError } from '../src/sources/find-server.js';

// Under a name of its own, so that a server in this machine's sbin folders is not found.
const find = () => findServer({ ...FLAVORS.mysql, programs: ['sample-mysqld'] });

const mysql = "echo 'mysqld  Ver 8.4.2 for Linux on x86_64 (MySQL Community Server - GPL)'";
const mariaDb = "echo 'mysqld  Ver 10.11.6-MariaDB-0+deb12u1 for debian-linux-gnu on x86_64 (Debian 12)'";
const micromamba = `echo "$@" >> "$0.calls"
  while [ "$1" != --prefix ]; do shift; done
  /bin/mkdir -p "$2/bin" && /bin/cp "$0" "$2/bin/sample-mysqld"`;

/** A machine with only these shell scripts. Those in the folders `a` and `b` are on its PATH. */
function machineWith(scripts) {
  const folder = scratchFolder(
    Object.fromEntries(Object.entries(scripts).map(([name, script]) => [name, `#!/bin/sh\n${script}\n`])),
  );
  onTestFinished(() => folder.remove());
  const at = (name) => join(folder.path, name);
  for (const name of Object.keys(scripts)) chmodSync(at(name), 0o755);
  vi.stubEnv('PATH', `${at('a')}:${at('b')}`)
    .stubEnv('XDG_CACHE_HOME', at('cache'))
    .stubEnv('MYSQLD', '');
  return at;
}

afterEach(() => void vi.unstubAllEnvs());

it("passes over MariaDB's program of the same name", async () => {
  const at = machineWith({ 'a/sample-mysqld': mariaDb, 'b/sample-mysqld': mysql, 'a/docker': 'true' });
  expect(await find()).toMatchObject({ path: at('b/sample-mysqld') });
});

it('prefers the program that MYSQLD names', async () => {
  const at = machineWith({ 'a/sample-mysqld': mysql, 'c/named': mysql });
  vi.stubEnv('MYSQLD', at('c/named'));
  expect(await find()).toMatchObject({ path: at('c/named') });
});

it.each(['c/mariadb', 'c/missing', 'c'])('refuses %s in MYSQLD, and takes no other in its place', async (name) => {
  const at = machineWith({ 'a/sample-mysqld': mysql, 'c/mariadb': mariaDb });
  vi.stubEnv('MYSQLD', at(name));
  await expect(find()).rejects.toThrow(`MYSQLD must name the server program of MySQL, and ${at(name)} is not one.`);
});

it('takes the image where Docker answers', async () => {
  machineWith({ 'a/docker': 'true', 'a/micromamba': micromamba });
  expect(await find()).toEqual({ image: 'mysql:8.4' });
});

it('installs from conda-forge once, and then needs no micromamba', async () => {
  const at = machineWith({ 'a/micromamba': micromamba });
  const { path } = await find();
  expect(path).toContain(at('cache/tybatis'));
  expect(await find()).toMatchObject({ path });
  expect(readFileSync(at('a/micromamba.calls'), 'utf8')).toMatch(/^create .*--channel conda-forge mysql-server=8.4\n$/);
  rmSync(at('a/micromamba'));
  expect(await find()).toMatchObject({ path });
});

it('with no source that works, says what to install and what failed', async () => {
  machineWith({
    'a/sample-mysqld': mariaDb,
    'a/docker': '[ "$1" = version ] || { echo no registry >&2; exit 1; }',
    'a/micromamba': 'echo no channel >&2; exit 1',
  });
  const error = await find().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(MissingServerError);
  expect(error.message).toMatch(/^MySQL is not installed.*MYSQLD.*micromamba.*Docker.*\n.*no registry\n.*no channel$/);
});

it.each([
  ['', '', undefined],
  ['', '/bin/mysqld', 'mysql'],
  ['mysql', '', 'mysql'],
  ['mariadb', '/bin/mysqld', 'mariadb'],
])('TYBATIS_SERVER=%s with MYSQLD=%s asks for %s', (name, program, flavor) => {
  vi.stubEnv('TYBATIS_SERVER', name).stubEnv('MYSQLD', program);
  expect(requestedFlavor()).toBe(flavor);
});

it('refuses the name of another server', () => {
  vi.stubEnv('TYBATIS_SERVER', 'oracle');
  expect(requestedFlavor).toThrow('TYBATIS_SERVER must be mysql or mariadb, and is oracle.');
});

it('a folder in which no server has finished its setup belongs to neither', () => {
  expect(flavorOfData(machineWith({ 'kept/data.partial/mysql/db.frm': '' })('kept'))).toBeUndefined();
});
