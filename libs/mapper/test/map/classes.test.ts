import { describe, expect, test } from 'vitest';
import { engines, recordingLogger } from '../support/bank.js';
import { mapped, typed, useLibrary } from '../support/library.js';

class Author {
  id = undefined;
  fullName = undefined;
  city = 'unknown';
  mentorId = undefined;
}

class Name {
  constructor(id, fullName) {
    this.id = id;
    this.fullName = fullName;
    Object.freeze(this);
  }
}

describe.each(engines)('registered classes on %s', (engine) => {
  const open = useLibrary(engine);
  const list = async (elements, Row, settings = {}, options = {}) => {
    const all = { typeAliases: { Row }, settings: { mapUnderscoreToCamelCase: true, ...settings }, ...options };
    return (await open(elements, all)).list();
  };
  const bo = 'select id, full_name, city, null as mentor_id, 1 as stranger from author where id = 2';

  test('NULL leaves a field with its initial value, unless callSettersOnNulls is set', async () => {
    const [kept] = await list(typed('com.example.Row', bo), Author);
    expect(kept).toBeInstanceOf(Author);
    expect({ ...kept }).toEqual({ id: 2, fullName: 'Bo', city: 'unknown', mentorId: null });
    expect(await list(typed('Row', bo), Author, { callSettersOnNulls: true })).toMatchObject([{ city: null }]);
  });

  test('setters are called, for NULL only with callSettersOnNulls', async () => {
    class Recorder {
      calls = [];
      set fullName(value) {
        this.calls.push(value);
      }
      set city(value) {
        this.calls.push(value);
      }
    }
    expect(await list(typed('Row', bo), Recorder)).toMatchObject([{ calls: ['Bo'] }]);
    expect(await list(typed('Row', bo), Recorder, { callSettersOnNulls: true })).toMatchObject([
      { calls: ['Bo', null] },
    ]);
  });

  test('a class that declares no field takes every column but those that it inherits', async () => {
    class Bare {}
    const [row] = await list(typed('Row', 'select 1 as a_b, 2 as `constructor`'), Bare);
    expect(Object.entries(row)).toEqual([['aB', 1]]);
  });

  test('autoMappingUnknownColumnBehavior warns once, or fails', async () => {
    const logger = recordingLogger();
    const settings = { mapUnderscoreToCamelCase: true, autoMappingUnknownColumnBehavior: 'WARNING' };
    const warning = await open(typed('Row', bo), { typeAliases: { Row: Author }, settings, logger });
    await warning.list();
    await warning.list();
    const warnings = logger.lines.filter(({ level }) => level === 'warn').map(({ message }) => message);
    expect(warnings).toEqual(['t.q: Row has no field for the column "stranger"']);
    await expect(list(typed('Row', bo), Author, { autoMappingUnknownColumnBehavior: 'FAILING' })).rejects.toThrow(
      't.q: Row has no field for the column "stranger"',
    );
  });

  test.each([
    ['by position', '<constructor><idArg column="a"/><arg column="b"/></constructor>', 'id as a, full_name as b'],
    [
      'by name',
      '<constructor><arg name="fullName" column="b"/><idArg name="id" column="a"/></constructor>',
      'id as a, full_name as b',
    ],
    ['from columns of the same names', '', 'full_name, id'],
    ['from the columns in order', '', 'id as a, full_name as b'],
  ])('a constructor gets its arguments %s', async (_how, mappings, columns) => {
    const rows = await list(mapped(mappings, `select ${columns} from author where id = 1`), Name);
    expect(rows).toStrictEqual([new Name(1, 'Ann')]);
  });

  test('constructorArgs names the parameters of a class with private fields', async () => {
    class Hidden {
      #text;
      constructor(id, name) {
        this.#text = `${id} ${name}`;
      }
      toString() {
        return this.#text;
      }
    }
    const description = { class: Hidden, constructorArgs: ['id', 'fullName'] };
    const rows = await list(typed('Row', 'select full_name, id from author where id = 1'), description);
    expect(rows.map(String)).toEqual(['1 Ann']);
  });

  test('a constructor with one optional object gets no column', async () => {
    class Initialised {
      id = 0;
      fullName = '';
      constructor(initial) {
        Object.assign(this, initial);
      }
    }
    const [row] = await list(typed('Row', 'select full_name, id from author where id = 1'), Initialised);
    expect({ ...row }).toEqual({ id: 1, fullName: 'Ann' });
  });

  test('named arguments fill the fields of a class whose constructor takes none', async () => {
    const mappings = '<constructor><idArg name="id" column="a"/></constructor>';
    expect(await list(mapped(mappings, 'select 4 as a'), Author)).toMatchObject([{ id: 4 }]);
  });

  test('parameters with defaults are found by name, and keep their defaults when not given', async () => {
    class Optional {
      constructor(id = 0, city = 'nowhere', fullName = '') {
        Object.assign(this, { id, city, fullName });
      }
    }
    const mappings = '<constructor><arg name="fullName" column="b"/><idArg name="id" column="a"/></constructor>';
    const expected = [new Optional(4, undefined, 'Di')];
    expect(await list(mapped(mappings, `select 4 as a, 'Di' as b`), Optional)).toStrictEqual(expected);
    expect(await list(typed('Row', `select 'Di' as full_name, 4 as id`), Optional)).toStrictEqual(expected);
  });

  test('field types convert values, and give nested objects their class', async () => {
    class Book {
      id = undefined;
      isLong = undefined;
      author = undefined;
      editor = undefined;
    }
    const fields = { id: 'string', isLong: 'boolean', author: Author, editor: Author };
    const mappings =
      '<id property="id" column="id"/><association property="author"><id property="id" column="author_id"/></association>';
    const sql = 'select id, pages > 100 as is_long, author_id, 3 as `editor.mentor_id` from book where id = 10';
    const [book] = await list(mapped(mappings, sql, 'type="Row" autoMapping="true"'), { class: Book, fields });
    expect(book).toMatchObject({ id: '10', isLong: true, author: { id: 1 }, editor: { mentorId: 3 } });
    expect([book.author, book.editor]).toEqual([expect.any(Author), expect.any(Author)]);
  });

  test('a constructor takes whole results of nested selects, one query for all rows', async () => {
    class Cover {
      constructor(title, author) {
        this.text = `${title} by ${author ? `${author.name} (${author.titles.length})` : 'nobody'}`;
      }
    }
    const elements = `
      ${mapped('<constructor><arg column="title"/><arg column="author_id" select="author"/></constructor>', 'select title, author_id from book order by id')}
      <resultMap id="author" type="map"><collection property="titles" column="id" select="titles"/></resultMap>
      <select id="author" resultMap="author">select id, full_name as name from author where id = #{id}</select>
      <select id="titles" resultType="string">select title from book where author_id = #{id}</select>`;
    const { db, list, sent } = await open(elements, { typeAliases: { Row: Cover } });
    const texts = ['Ice by Ann (2)', 'Sun by Bo (1)', 'Fog by Ann (2)', 'Tales by nobody'];
    expect((await list()).map(({ text }) => text)).toEqual(texts);
    expect(sent).toEqual(['q', 'author', 'titles']);
    const streamed = [];
    for await (const { text } of db.selectCursor('t.q')) streamed.push(text);
    expect(streamed).toEqual(texts);
  });

  test('a constructor that throws fails the statement, with its error as the cause', async () => {
    const cause = new Error('no such author');
    class Picky {
      constructor(id) {
        if (id === 2) throw cause;
        this.id = id;
      }
    }
    const failure = { code: 'MAPPING_FAILED', statement: 't.q', cause };
    await expect(list(typed('Row', 'select id from author'), Picky)).rejects.toMatchObject(failure);
  });
});
