import assert from 'node:assert/strict';
import { CacheNamespace, createSessionFactory, Insert, insert, Mapper, Options, Select } from 'tybatis';
import { selectOne, Transactional, Update, update } from 'tybatis';
import { sqlite } from 'tybatis/sqlite';

@Mapper('notes')
@CacheNamespace()
class Notes {
  @Update('create table note (body text)')
  create = update<undefined>();

  @Insert('insert into note values (#{body})')
  @Options({ timeout: 30 })
  add = insert<string>();

  @Select('select count(*) as count from note')
  count = selectOne<undefined, { count: number }>();
}

const db = await createSessionFactory({ dataSource: sqlite(':memory:'), mappers: [Notes] });
const notes = db.getMapper(Notes);

class Writer {
  readonly db = db;

  @Transactional
  async write(body: string): Promise<void> {
    await notes.add(body);
  }

  @Transactional({ factory: (writer: Writer) => writer.db })
  async fail(): Promise<never> {
    await this.write('lost');
    throw new Error('refused');
  }
}

await notes.create();
await new Writer().write('kept');
await assert.rejects(new Writer().fail(), /refused/);
assert.deepEqual(await notes.count(), { count: 1 });
await db.close();

export function misuses(): unknown {
  class Misused {
    // @ts-expect-error A select's SQL cannot go on an insert.
    @Select('select 1')
    add = insert();

    // @ts-expect-error The method must be async.
    @Transactional()
    now(): void {}
  }
  return Misused;
}
