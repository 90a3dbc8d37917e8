import { databaseIdOf, mapperSettings } from '@tybatis/service-kit';
import { typeHandlers } from './src/money.js';
import { idempotencyMapper } from './src/orders/idempotency-mapper.js';
import { ProductMapper } from './src/products/product-mapper.js';

const common = { settings: mapperSettings, typeHandlers, handlerTypes: { cents: 'string' } };

export default [
  {
    ...common,
    name: 'orders',
    url: process.env.ORDERS_DATABASE_URL,
    databaseId: databaseIdOf(process.env.ORDERS_DATABASE_URL),
    mappers: ['mappers', idempotencyMapper],
    migrations: 'migrations/orders',
    types: 'src/generated/statements.ts',
  },
  {
    ...common,
    name: 'catalog',
    url: process.env.CATALOG_DATABASE_URL,
    databaseId: databaseIdOf(process.env.CATALOG_DATABASE_URL),
    mappers: [ProductMapper],
    migrations: 'migrations/catalog',
    types: 'src/generated/catalog-statements.ts',
  },
];
