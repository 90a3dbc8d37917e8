import { Injectable } from '@nestjs/common';
import { Test, type TestingModule } from '@nestjs/testing';
import { defineMapper, insert, selectList, Transactional, update, type MapperOf } from 'tybatis';
import { getMapperToken, InjectMapper, TybatisModule } from 'tybatis/nestjs';
import { sqlite } from 'tybatis/sqlite';
import { rollBackEachTest } from 'tybatis/testing';

const notes = defineMapper('notes', {
  create: update<undefined>('create table note (body text)'),
  add: insert<string>('insert into note values (#{body})'),
  all: selectList<undefined, { body: string }>('select body from note'),
});

@Injectable()
class NotesService {
  constructor(@InjectMapper(notes) readonly mapper: MapperOf<typeof notes>) {}

  @Transactional()
  async add(body: string): Promise<void> {
    await this.mapper.add(body);
    if (body === '') throw new Error('empty');
  }
}

let app: TestingModule;

beforeAll(async () => {
  app = await Test.createTestingModule({
    imports: [TybatisModule.forRoot({ dataSource: sqlite(':memory:') }), TybatisModule.forFeature([notes])],
    providers: [NotesService],
  }).compile();
  await app.get<MapperOf<typeof notes>>(getMapperToken(notes)).create();
});
afterAll(() => app.close());
rollBackEachTest({ beforeEach, afterEach });

test.each(['first', 'second'])('the %s test sees only its own row', async (body) => {
  const service = app.get(NotesService);
  await service.add(body);
  await expect(service.add('')).rejects.toThrow('empty');
  // The strict form also tells whether the rows were made in Jest's context.
  expect(await service.mapper.all()).toStrictEqual([{ body }]);
});
