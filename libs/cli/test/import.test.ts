import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compileErrors } from './compile.js';
import { project } from './support.js';

const files = {
  'package.json': '{"type":"module"}',
  'app/Note.java': 'package a; public class Note { @Id Long id; String body = ""; }',
  'app/Notes.java': `package a; import tk.mybatis.mapper.common.Mapper;
    public interface Notes extends Mapper<Note> {
      @Select("select count(*) from note where id between #{low} and #{high}") int between(int low, int high);
      default void tidy() {}
    }`,
  'use.ts': `import type { MapperOf } from 'tybatis';
    import type { mappers } from './data/index.js';
    export async function use(notes: MapperOf<(typeof mappers)['a.Notes']>): Promise<number> {
      // @ts-expect-error -- an argument is missing
      await notes.between(1);
      return (await notes.between(1, 2)) + ((await notes.selectByPrimaryKey(1))?.body?.length ?? 0);
    }`,
};

test('import shows its progress and what it left, and its output compiles', async () => {
  const { tybatis, path } = project(files);
  const { code, out, err } = await tybatis('import', 'app', '--out', 'data');
  expect([code, err]).toEqual([0, 'Read 2 of 2 sources\n']);
  expect(out).toContain('app/Notes.java:4: Notes.tidy() is a default method');
  expect(out).toContain('1 method moved, 1 not moved.');
  const written = (readdirSync(path('data'), { recursive: true }) as string[]).filter((name) => name.endsWith('.ts'));
  expect(compileErrors(path('use.ts'), ...written.map((name) => path(`data/${name}`)))).toEqual([]);
});

test('import refuses a folder that is missing or has no mapper', async () => {
  const { tybatis } = project({ 'app/A.java': 'class A {}' });
  expect((await tybatis('import', 'gone', '-o', 'data')).err).toContain('gone is not a folder');
  expect(await tybatis('import', 'app', '-o', 'data')).toMatchObject({
    code: 1,
    err: expect.stringContaining('no MyBatis mapper'),
  });
});
