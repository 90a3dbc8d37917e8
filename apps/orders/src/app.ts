import { UserDirectory } from '@tybatis/contracts';
import { services } from '@tybatis/contracts/services';
import { peerUrl, serviceFolder, type ServiceDefinition } from '@tybatis/service-kit';
import type { Statements as CatalogStatements } from './generated/catalog-statements.js';
import type { Statements } from './generated/statements.js';
import { catalogMapping, ordersMapping } from './mappings.js';
import { Checkout } from './orders/checkout.js';
import { orderIncludes } from './orders/order-includes.js';
import { orderPeerRoutes } from './orders/order-peer-routes.js';
import { orderRoutes } from './orders/order-routes.js';
import { OrderService } from './orders/order-service.js';
import { productRoutes } from './products/product-routes.js';
import { ProductService } from './products/product-service.js';

export const ordersService: ServiceDefinition<{ readonly usersUrl: string }> = {
  name: 'orders',
  description: 'Orders, and the catalog of products.',
  folder: serviceFolder(import.meta.url),
  dataSources: services.orders.dataSources,
  readConfig: (variables) => ({ usersUrl: variables.required('USERS_URL', peerUrl) }),

  async assemble(context, { usersUrl }) {
    const db = await context.openDatabase<Statements>(ordersMapping);
    const catalog = await context.openDatabase<CatalogStatements>(catalogMapping);
    const usersPeer = context.peer('users', usersUrl);
    const users = new UserDirectory(usersPeer);
    const orders = new OrderService(db, context.listQueue(ordersMapping));
    const products = new ProductService(catalog, orders, context.listQueue(catalogMapping));
    const checkout = new Checkout(db, orders, products, users);

    return {
      keys: context.keysOf(usersPeer),
      addRoutes(app) {
        productRoutes(app, products);
        orderRoutes(app, orders, checkout, orderIncludes(users, context.log));
        orderPeerRoutes(app, orders);
      },
    };
  },
};
