import type { Mapping } from '@tybatis/service-kit';
import { typeHandlers } from './money.js';
import { idempotencyMapper } from './orders/idempotency-mapper.js';
import { ProductMapper, productWrites } from './products/product-mapper.js';

export const ordersMapping: Mapping = { name: 'orders', mappers: ['mappers', idempotencyMapper], typeHandlers };

export const catalogMapping: Mapping = { name: 'catalog', mappers: [ProductMapper, productWrites], typeHandlers };
