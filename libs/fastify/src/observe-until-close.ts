import type { FastifyInstance } from 'fastify';
import type { AnySessionFactory, Observer } from 'tybatis';

export function observeUntilClose(app: FastifyInstance, factory: AnySessionFactory, observer: Observer): void {
  const stopObserving = factory.observe(observer);
  app.addHook('onClose', () => stopObserving());
}
