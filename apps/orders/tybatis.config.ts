import { commandConfig } from '@tybatis/service-kit';
import { catalogMapping, ordersMapping } from './src/mappings.js';

export default [
  commandConfig(ordersMapping, 'src/generated/statements.ts'),
  commandConfig(catalogMapping, 'src/generated/catalog-statements.ts'),
].map((config) => ({ ...config, handlerTypes: { cents: 'string' } }));
