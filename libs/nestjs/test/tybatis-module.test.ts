import { Controller, Get, HttpCode, Inject, Injectable, Module, Param, Post } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Test } from '@nestjs/testing';
import {
  defineMapper,
  getSessionFactory,
  insert,
  Mapper,
  Select,
  selectList,
  selectOne,
  Transactional,
  update,
} from 'tybatis';
import {
  getMapperToken,
  getSessionFactoryToken,
  InjectMapper,
  InjectSessionFactory,
  TybatisModule,
} from 'tybatis/nestjs';
import { sqlite } from 'tybatis/sqlite';
import { beginTestTransaction } from 'tybatis/testing';
import { expect, onTestFinished, test } from 'vitest';

const notes = defineMapper('notes', {
  create: update('create table note (body text)'),
  add: insert('insert into note values (#{body})'),
  all: selectList('select body from note', { resultType: 'string' }),
});

@Mapper('sums')
class Sums {
  @Select('select 1 + #{n}') next = selectOne(undefined, { resultType: 'int' });
}

const memory = () => ({ dataSource: sqlite(':memory:') });

async function start(metadata) {
  const app = await (await Test.createTestingModule(metadata).compile()).init();
  onTestFinished(() => app.close());
  return app;
}

test('an application serves routes in transactions, and closes its factory last', async () => {
  const atShutdown = [];

  @Controller('notes')
  class NotesController {
    constructor(@InjectMapper(notes) private readonly mapper) {}

    onModuleInit() {
      return this.mapper.create();
    }

    async onApplicationShutdown() {
      atShutdown.push(await this.mapper.all());
    }

    @Transactional()
    @Post(':body')
    @HttpCode(202)
    async add(@Param('body') body) {
      await this.mapper.add({ body });
      if (body === 'bad') throw new Error('refused');
    }

    @Get()
    @Transactional
    async all() {
      return this.mapper.all();
    }
  }
  @Module({ imports: [TybatisModule.forFeature([notes])], controllers: [NotesController] })
  class NotesModule {}
  @Module({ imports: [NotesModule, TybatisModule.forRoot(memory())] })
  class AppModule {}

  const app = await NestFactory.create(AppModule, new FastifyAdapter(), { logger: false, abortOnError: false });
  await app.listen(0, '127.0.0.1');
  const url = `${await app.getUrl()}/notes`;
  const post = async (body) => (await fetch(`${url}/${body}`, { method: 'POST' })).status;
  const all = async () => (await fetch(url)).json();
  expect([await post('good'), await post('bad'), await all()]).toEqual([202, 500, ['good']]);

  const testTransaction = beginTestTransaction();
  expect([await post('passing'), await post('bad'), await all()]).toEqual([202, 500, ['good', 'passing']]);
  await testTransaction.rollback();

  const db = app.get(getSessionFactoryToken());
  await app.close();
  expect(atShutdown).toEqual([['good']]);
  await expect(db.ping()).rejects.toMatchObject({ code: 'CLOSED' });
  expect(getSessionFactory).toThrow('no session factory is open');
});

test('several factories each have their mappers and their transactions', async () => {
  @Injectable()
  class Archiver {
    @InjectMapper(Sums) sums;

    constructor(
      @InjectMapper(notes, 'live') readonly live,
      @InjectMapper(notes, 'archive') readonly archive,
      @InjectSessionFactory() readonly primary,
      @InjectSessionFactory('archive') readonly second,
      @Inject('PATH') readonly path,
    ) {}

    @Transactional({ factory: 'archive' })
    async fail() {
      await this.archive.add({ body: 'lost' });
      throw new Error('refused');
    }
  }
  @Module({ providers: [{ provide: 'PATH', useValue: ':memory:' }], exports: ['PATH'] })
  class Config {}

  const app = await start({
    imports: [
      Config,
      TybatisModule.forRoot({ ...memory(), name: 'live', primary: true, mappers: [notes] }),
      TybatisModule.forRootAsync({
        name: 'archive',
        imports: [Config],
        inject: ['PATH'],
        useFactory: async (path) => ({ dataSource: sqlite(path) }),
      }),
      TybatisModule.forFeature([notes]),
      TybatisModule.forFeature([notes], 'live'),
      TybatisModule.forFeature([notes, Sums], 'archive'),
    ],
    providers: [Archiver],
  });
  const archiver = app.get(Archiver);
  const { live, archive, primary, second, sums } = archiver;
  await Promise.all([live.create(), archive.create()]);
  await live.add({ body: 'live' });
  await expect(archiver.fail()).rejects.toThrow('refused');
  expect([await live.all(), await archive.all(), await sums.next(2)]).toEqual([['live'], [], 3]);
  expect([primary.name, second.name]).toEqual(['live', 'archive']);
  expect(() => primary.render('sums.next', 1)).toThrow('sums.next');
});

test('a module can be started again after it was closed', async () => {
  const imports = [TybatisModule.forRoot(memory()), TybatisModule.forFeature([notes])];
  for (const body of ['first', 'second']) {
    const app = await start({ imports });
    const mapper = app.get(getMapperToken(notes));
    await mapper.create();
    await mapper.add({ body });
    expect(await mapper.all()).toEqual([body]);
    await app.close();
  }
});

test('a test can replace a mapper', async () => {
  const fake = { all: () => ['fake'] };
  const app = await Test.createTestingModule({
    imports: [TybatisModule.forRoot({}), TybatisModule.forFeature([notes])],
  })
    .overrideProvider(getMapperToken(notes))
    .useValue(fake)
    .compile();
  expect(app.get(getMapperToken(notes))).toBe(fake);
  await app.close();
});

test.for([
  ['would be injected as "default"', () => [TybatisModule.forRoot(memory()), TybatisModule.forRoot(memory())]],
  ['tybatis session factory "missing"', () => [TybatisModule.forFeature([notes], 'missing')]],
  ['and its useFactory "b"', () => [TybatisModule.forRootAsync({ name: 'a', useFactory: () => ({ name: 'b' }) })]],
  ['needs useFactory', () => [TybatisModule.forRootAsync({})]],
  ['mappers must be a list', () => [TybatisModule.forRoot({ mappers: 'mappers' })]],
  ['needs the decorator @Mapper', () => [TybatisModule.forFeature([class Plain {}])]],
])('the application does not start: %s', async ([message, imports]) => {
  await expect((async () => start({ imports: imports() }))()).rejects.toThrow(message);
});
