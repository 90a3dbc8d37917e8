import { peerEndpoints } from '@tybatis/contracts';
import { requireOwnOr, type App } from '@tybatis/service-kit';
import type { OrderService } from './order-service.js';

export function orderPeerRoutes(app: App, orders: OrderService): void {
  const { path, schema } = peerEndpoints.ordersOfUsers;
  app.post(path, { config: { access: 'signed-in' }, schema }, ({ body, caller }) => {
    requireOwnOr('orders:read', caller, body.userIds);
    return orders.ofUsers(body.userIds);
  });
}
