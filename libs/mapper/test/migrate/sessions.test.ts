import { describe, expect, it } from 'vitest';
import { rows } from '../driver/engines.js';
import { add, create, project } from './project.js';

describe('on MySQL', () => {
  it('gives each file a new session, and nothing of its own between statements', async () => {
    const { up, notes } = await project('mysql', {
      '1-a.sql': `${create}insert into note values (1), (2), ('a'); update note set text = 'a'; set @n = row_count();
        insert into note values (@n); set time_zone = '+09:00'; use information_schema;`,
      '2-b.sql': "insert into note values (coalesce(@n, 'unset')), (@@time_zone)",
    });
    await up();
    expect(await notes()).toEqual(['a', 'a', 'a', '2', 'unset', '+00:00']);
  });

  it('sends the bytes of a dump as they are', async () => {
    const bytes = Buffer.from('11eeb2f49a8ca0ff', 'hex');
    const { up, dataSource, write } = await project('mysql', {});
    const parts = [
      "/*!40101 SET NAMES utf8mb4 */; create table tag (b blob, t text); insert into tag values ('",
      bytes,
      "', '😀');",
    ];
    write('1-a.sql', Buffer.concat(parts.map((part) => Buffer.from(part))));
    await up();
    expect(await rows(dataSource, 'select b, t from tag')).toEqual([[bytes, '😀']]);
  });

  it('commits first where a setting is refused inside a transaction', async () => {
    const { up, notes } = await project('mysql', {
      '1-a.sql': `${create}${add('a')}set sql_log_bin = 0;${add('b')}set transaction isolation level serializable;${add('c')}`,
    });
    await up();
    expect(await notes()).toEqual(['a', 'b', 'c']);
  });

  it('counts no setting as applied, and holds rows back after the file turns auto-commit on', async () => {
    const { up, notes, states } = await project('mysql', {
      '1-a.sql': create,
      '2-b.sql': `set names utf8mb4; set autocommit = 1; begin; ${add('a')}delete from nowhere; commit;`,
    });
    await expect(up()).rejects.toThrow(/Nothing of it was applied/);
    expect([await states(), await notes()]).toEqual([['applied', 'pending'], []]);
  });

  it('knows how far it got under table locks, and repeats settings when it resumes', async () => {
    const head = `set @v = 'kept'; ${create}lock tables note write; ${add('a')}alter table note disable keys; ${add('b')}unlock tables;`;
    const { up, notes, write } = await project('mysql', { '1-a.sql': `${head}${add('lost')}delete from nowhere` });
    await expect(up()).rejects.toThrow(/Statements 1 to 7 are applied/);
    write('1-a.sql', `${head}insert into note values (@v)`);
    await up({ resume: true });
    expect(await notes()).toEqual(['a', 'b', 'kept']);
  });

  it('resumes from the history of release 0.1', async () => {
    const { up, notes, write, dataSource } = await project('mysql', {});
    await up();
    await rows(dataSource, create);
    await rows(dataSource, "insert into tybatis_migrations values (1, '1-a.sql', ?, 2, null, 'failed')", [
      '26c296bb1bc838e455297e3441d5b1276fd8868caa208bbc52adc6b4693f7a5e',
    ]);
    write(
      '1-a.sql',
      `-- notes\r\nbegin;\r\n${create}DELIMITER $$\n-- why\ncreate procedure p() begin do 1; end;$$\nDELIMITER ;\n${add('a')}`,
    );
    await up({ resume: true });
    expect(await notes()).toEqual(['a']);
  });
});

describe('on SQLite', () => {
  const start = `create table hive (id integer primary key); insert into hive values (1);
    create table bee (hive_id references hive on delete cascade); insert into bee values (1);`;
  const rebuild =
    'create table next (id integer primary key); insert into next select * from hive; drop table hive; alter table next rename to hive;';

  it.each(['', 'pragma main.foreign_keys = off;', 'pragma "foreign_keys"(00);', 'pragma foreign_keys = of;'])(
    'keeps the children of a table that is rebuilt after "%s"',
    async (pragma) => {
      const { up, dataSource } = await project('sqlite', { '1-a.sql': start, '2-b.sql': `${pragma}${rebuild}vacuum;` });
      await up();
      expect(await rows(dataSource, 'select * from bee')).toEqual([[1]]);
    },
  );

  it('loads a dump with orphans, which then stop no later file', async () => {
    const dump = `PRAGMA foreign_keys=OFF; BEGIN TRANSACTION; ${start} insert into bee values (9); COMMIT;`;
    const { up } = await project('sqlite', { '1-a.sql': dump, '2-b.sql': rebuild, '3-c.sql': 'drop table hive' });
    await expect(up()).rejects.toThrow(/3-c.sql.*rows of bee that refer to no row of hive/);
  });

  it('still cascades in a file that drops some other table', async () => {
    const { up, dataSource } = await project('sqlite', {
      '1-a.sql': start,
      '2-b.sql': `${create}drop table note; delete from hive`,
    });
    await up();
    expect(await rows(dataSource, 'select * from bee')).toEqual([]);
  });

  it('ends a pragma with its file', async () => {
    const { up, notes } = await project('sqlite', {
      '1-a.sql': `pragma legacy_alter_table = on; ${create}`,
      '2-b.sql': 'insert into note select * from pragma_legacy_alter_table',
    });
    await up();
    expect(await notes()).toEqual(['0']);
  });
});
