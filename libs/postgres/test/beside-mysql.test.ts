import { scratchDatabase, sharedRedisUrl } from '@tybatis/testing';
import { mysql } from 'tybatis/mysql';
import { postgres } from 'tybatis/postgres';
import { redisCache } from 'tybatis/redis';
import { expect, onTestFinished, test } from 'vitest';
import { factory, newDatabase } from './support.js';

const statements = `<cache/>
  <select id="word" resultType="string">select word from note where id = #{id}</select>
  <update id="reword">update note set word = #{word}</update>`;
const schema = (word: string) => `create table note (id int, word text); insert into note values (1, '${word}')`;

test('MySQL and PostgreSQL share one Redis, and neither an entry nor an invalidation', async () => {
  const onPostgres = await newDatabase(schema('elephant'));
  // With one name for both databases, only the driver keeps their keys apart.
  const { name } = onPostgres;
  const owner = await scratchDatabase(`create database ${name}; use ${name}; ${schema('dolphin')}`);
  onTestFinished(() => owner.query(`drop database ${name}`).then(() => owner.drop()));
  const mysqlUrl = Object.assign(new URL(owner.url), { pathname: name }).href;

  const redis = await sharedRedisUrl();
  const open = (source) =>
    factory(source, statements, { cache: redisCache(redis, { readTimeoutMs: 20_000, writeTimeoutMs: 20_000 }) });
  const [my, pg, otherPg] = [
    await open(mysql(mysqlUrl)),
    await open(postgres(onPostgres.url)),
    await open(postgres(onPostgres.url)),
  ];
  const read = ({ db }) => db.selectOne('t.word', 1);
  /** An entry is stored after the call has returned, so this reads until one needs no query. */
  const cached = (one) =>
    expect.poll(
      async () => {
        one.sent.length = 0;
        const word = await read(one);
        return one.sent.length === 0 && word;
      },
      { timeout: 20_000 },
    );

  await cached(my).toBe('dolphin');
  expect(await read(pg)).toBe('elephant');
  await cached(otherPg).toBe('elephant');

  await pg.db.update('t.reword', { word: 'mammoth' });
  expect(await read(otherPg)).toBe('mammoth');
  expect([await read(my), my.sent]).toEqual(['dolphin', []]);

  await cached(pg).toBe('mammoth');
  await my.db.update('t.reword', { word: 'seal' });
  expect(await read(my)).toBe('seal');
  expect([await read(pg), pg.sent]).toEqual(['mammoth', []]);
});
