import type { Customer, Line, Purchase } from '../../../src/contenders/contender.js';

export interface JoinedObject extends Omit<Customer, 'purchases'>, Omit<Purchase, 'id' | 'lines'>, Omit<Line, 'id'> {
  purchaseId: number | null;
  lineId: number | null;
}

/** For the libraries that give a join's rows flat. It relies on their order, as the hand-written baseline does. */
export function nestObjects(rows: readonly JoinedObject[]): Customer[] {
  const customers: Customer[] = [];
  let customer: Customer | undefined;
  let purchase: Purchase | undefined;
  for (const { id, name, email, purchaseId, status, placedAt, lineId, productId, quantity, price } of rows) {
    if (customer?.id !== id) customers.push((customer = { id, name, email, purchases: [] }));
    if (purchaseId === null) continue;
    if (purchase?.id !== purchaseId)
      customer.purchases.push((purchase = { id: purchaseId, status, placedAt, lines: [] }));
    if (lineId !== null) purchase.lines.push({ id: lineId, productId, quantity, price });
  }
  return customers;
}
