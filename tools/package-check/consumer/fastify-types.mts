import Fastify from 'fastify';
import { getSessionFactory } from 'tybatis';
import { tybatisPlugin } from 'tybatis/fastify';

Fastify().register(tybatisPlugin, { factories: [getSessionFactory()], authorize: ({ ip }) => ip === '127.0.0.1' });
// @ts-expect-error The factories are required.
Fastify().register(tybatisPlugin, { slowMs: 100 });
