import { patience } from '@tybatis/testing';
import { describe, expect, it, vi } from 'vitest';
import { engines, rows } from '../driver/engines.js';
import { add, create, project } from './project.js';

describe.each(engines)('migrations on %s', (engine) => {
  it('applies the files of its dialect once, in numeric order', async () => {
    const { up, states, notes, dataSource } = await project(engine, {
      '1-create.sql': create,
      '10-last.sql': `begin;\n${add('c;')}commit;\n-- the end`,
      '2-own.sql': add('general'),
      '2-own.mysql.sql': add('mysql'),
      '2-own.sqlite.sql': add('sqlite'),
      '3-empty.sql': '',
      'README.md': 'not SQL',
    });
    expect(await states()).toEqual(Array(4).fill('pending'));
    expect((await dataSource.readSchema()).tables).toEqual([]);
    expect(await up()).toEqual(['1-create.sql', `2-own.${engine}.sql`, '3-empty.sql', '10-last.sql']);
    expect([await up(), await states(), await notes()]).toEqual([[], Array(4).fill('applied'), [engine, 'c;']]);
  });

  it('notices a changed file, but not another way of saving it', async () => {
    const text = create + add('é\n');
    const { up, states, write, notes } = await project(engine, { '1-a.sql': `\uFEFF${text.replaceAll('\n', '\r\n')}` });
    await up();
    expect(await notes()).toEqual(['é\n']);
    for (const saved of [text.trimEnd(), Buffer.from(`\uFEFF${text}`, 'utf16le')]) {
      write('1-a.sql', saved);
      expect(await states()).toEqual(['applied']);
    }
    write('1-a.sql', Buffer.from(text, 'latin1'));
    await expect(up()).rejects.toMatchObject({ code: 'MIGRATION_INVALID', line: 2 });
    write('1-a.sql', create);
    expect(await states()).toEqual(['changed']);
    await expect(up()).rejects.toThrow(/1-a.sql has changed/);
  });

  it('refuses files that are misnamed, doubled, late or gone, and allows a newer database', async () => {
    const { up, states, write, remove } = await project(engine, { '1-a.sql': create, '5-b.sql': add('b') });
    await up();
    for (const [name, message] of [
      ['add.sql', /not named like/],
      ['05-c.sql', /same number/],
      [`5-c.${engine}.sql`, /same number/],
      ['3-c.sql', /higher number/],
    ]) {
      write(name, add('c'));
      await expect(up()).rejects.toThrow(message);
      remove(name);
    }
    for (const [sql, message] of [
      ['create table t (a\u00a0int)', /U\+00A0/],
      [`${add('c')}rollback`, /ROLLBACK/],
    ]) {
      write('6-c.sql', sql);
      await expect(up()).rejects.toThrow(message);
    }
    remove('6-c.sql');
    remove('5-b.sql');
    expect([await up(), await states()]).toEqual([[], ['applied', 'missing']]);
    write('6-c.sql', add('c'));
    await expect(up()).rejects.toThrow(/5-b.sql.*gone/);
    await expect(up({ directory: 'no/such/folder' })).rejects.toMatchObject({ code: 'MIGRATION_INVALID' });
  });

  it('applies each file once when instances start together', async () => {
    const { up, open, notes } = await project(engine, { '1-a.sql': create, '2-b.sql': add('b'), '3-c.sql': add('c') });
    const applied = await Promise.all([1, 2, 3, 4].map(() => up({ dataSource: open() })));
    expect([applied.flat().sort(), await notes()]).toEqual([
      ['1-a.sql', '2-b.sql', '3-c.sql'],
      ['b', 'c'],
    ]);
  });

  it('leaves nothing of a failed data migration', async () => {
    const { up, states, notes, write } = await project(engine, {
      '1-a.sql': create,
      '2-b.sql': `${add('b')}\n-- why\nupdate nowhere set a = 1;`,
    });
    await expect(up()).rejects.toMatchObject({
      code: 'MIGRATION_FAILED',
      line: 4,
      message: expect.stringMatching(/statement 2 of 2.*nowhere.*Nothing of it/),
    });
    expect([await states(), await notes()]).toEqual([['applied', 'pending'], []]);
    write('2-b.sql', add('b'));
    expect(await up()).toEqual(['2-b.sql']);
  });

  it('creates triggers with and without DELIMITER', async () => {
    const trigger = (name, event) =>
      `create trigger ${name} after ${event} on source for each row begin ${add('$$')}${add(name)} end`;
    const { up, notes } = await project(engine, {
      '1-a.sql': `${create}create table source (\ndelimiter text\n);\nDELIMITER $$\n${trigger('a', 'insert')}$$\ndelimiter ;\n${trigger('b', 'delete')};
        insert into source values ('x'); delete from source`,
    });
    await up();
    expect(await notes()).toEqual(['$$', 'a', '$$', 'b']);
  });
});

describe('on MySQL, whose DDL commits', () => {
  it('tells how far a migration got, and resumes there', async () => {
    const head = create + add('a');
    const { up, states, notes, write } = await project('mysql', {
      '1-a.sql': `${head}alter table nowhere add b int;${add('b')}`,
    });
    await expect(up()).rejects.toThrow(/statement 3 of 4.*Statements 1 to 2 are applied.*resume.*where version = 1/);
    expect(await states()).toEqual(['failed']);
    await expect(up()).rejects.toThrow(/failed in an earlier run.*nowhere/);
    write('1-a.sql', create + add('other') + add('b'));
    await expect(up({ resume: true })).rejects.toThrow(/cannot be resumed/);
    write('1-a.sql', head + add('b'));
    await up({ resume: true });
    expect([await states(), await notes()]).toEqual([['applied'], ['a', 'b']]);
  });

  it('makes others wait, and reports a run that was cut off', async () => {
    const { up, open, states } = await project('mysql', {
      '1-a.sql': `${create}create table slow as select sleep(60) as n;`,
    });
    const other = open();
    const running = up().catch((error) => error);
    const sql = "select id from information_schema.processlist where db = database() and state = 'User sleep'";
    const id = await vi.waitFor(async () => (await rows(other, sql))[0][0], patience);
    expect(await states(other)).toEqual(['pending']);
    await expect(up({ dataSource: other, lockTimeout: 0.1 })).rejects.toMatchObject({ code: 'LOCK_TIMEOUT' });
    await rows(other, `kill ${id}`);
    expect(await running).toMatchObject({ code: 'MIGRATION_FAILED' });
    await expect(up()).rejects.toThrow(/interrupted.*statement 2 took effect.*Statement 1 is applied/);
  });

  it('runs what mysqldump writes', async () => {
    const { up, notes } = await project('mysql', {
      '1-dump.sql': `/*M!999999\\- enable the sandbox mode */\n/*!40101 SET NAMES utf8mb4 */;\n/*!40014 SET @OLD=@@FOREIGN_KEY_CHECKS, FOREIGN_KEY_CHECKS=0 */;
        ${create}LOCK TABLES note WRITE;\n/*!40000 ALTER TABLE note DISABLE KEYS */;\n${add("it\\'s;")}UNLOCK TABLES;\nDELIMITER ;;
        /*!50003 CREATE*/ /*!50003 TRIGGER t BEFORE INSERT ON note FOR EACH ROW IF new.text = 'x' THEN SET new.text = 'y'; END IF */;;
        DELIMITER //\nCREATE PROCEDURE p() BEGIN ${add('x')} END//\nDELIMITER ;\ncall p();`,
    });
    await up();
    expect(await notes()).toEqual(["it's;", 'y']);
  });
});

it('rebuilds a SQLite table without cascading to its children', async () => {
  const rebuild = (filter) => `pragma foreign_keys = off; create table next (id integer primary key, n int);
    insert into next select id, 0 from parent ${filter}; drop table parent; alter table next rename to parent;`;
  const { up, write, dataSource } = await project('sqlite', {
    '1-a.sql': `create table parent (id integer primary key); create table child (id references parent on delete cascade);
      insert into parent values (1); insert into child values (1);`,
    '2-b.sql': rebuild('where false'),
  });
  await expect(up()).rejects.toThrow(/rows of child that refer to no row of parent/);
  write('2-b.sql', rebuild(''));
  await up();
  expect([await rows(dataSource, 'select * from child'), await rows(dataSource, 'pragma foreign_keys')]).toEqual([
    [[1]],
    [[1]],
  ]);
});
