import { describe, expect, test } from 'vitest';
import { useLibrary } from '../support/library.js';

describe('several result sets', () => {
  const open = useLibrary('mysql', [
    `create procedure everything() begin
      select id from author order by id;
      select b.id, b.author_id, t.word from book b left join tag t on t.book_id = b.id order by b.id, t.word;
      select cast(id as char) as book_no, pages from book where id > 10;
    end`,
  ]);
  const call = (attributes) => `<select id="q" statementType="CALLABLE" ${attributes}>{call everything()}</select>`;
  const ids = '<resultMap id="id" type="int"/>';

  test('each result map gives a list, and sets beyond them are left out', async () => {
    expect(await (await open(ids + call('resultMap="id"'))).list()).toEqual([1, 2, 3]);
    expect(await (await open(ids + call('resultMap="id,id"'))).list()).toEqual([
      [1, 2, 3],
      [10, 10, 10, 11, 12, 13],
    ]);
  });

  const linked = (foreignColumn) => `
    <resultMap id="author" type="Author">
      <id property="id" column="id"/>
      <collection property="books" resultSet="books" column="id" foreignColumn="${foreignColumn}">
        <id property="id" column="id"/>
        <association property="size" resultSet="sizes" column="id" foreignColumn="book_no">
          <result property="pages" column="pages"/>
        </association>
        <collection property="words" ofType="string"><result column="word"/></collection>
      </collection>
    </resultMap>
    ${call('resultMap="author" resultSets="authors,books,sizes"')}`;

  test('later sets are the children of earlier ones, with joins of their own', async () => {
    expect(await (await open(linked('author_id'))).list()).toEqual([
      {
        id: 1,
        books: [
          { id: 10, size: null, words: ['cold', 'north'] },
          { id: 12, size: { pages: 80, book_no: '12' }, words: ['cold'] },
        ],
      },
      { id: 2, books: [{ id: 11, size: { pages: null, book_no: '11' }, words: [] }] },
      { id: 3, books: null },
    ]);
  });

  test('a missing foreign column is named', async () => {
    await expect((await open(linked('autor_id'))).list()).rejects.toThrow(
      't.q: result set books: the result has no column "autor_id"; did you mean "author_id"?',
    );
  });
});
