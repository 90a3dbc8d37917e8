import type { Customer, Purchase } from './contender.js';

export type JoinedRow = [
  id: number,
  name: string,
  email: string,
  purchaseId: number | null,
  status: string,
  placedAt: Date,
  lineId: number | null,
  productId: number,
  quantity: number,
  price: string,
];

/** Relies on the rows being sorted, so that it needs no maps. */
export function nestRows(rows: readonly JoinedRow[]): Customer[] {
  const customers: Customer[] = [];
  let customer: Customer | undefined;
  let purchase: Purchase | undefined;
  for (const row of rows) {
    if (customer?.id !== row[0])
      customers.push((customer = { id: row[0], name: row[1], email: row[2], purchases: [] }));
    if (row[3] === null) continue;
    if (purchase?.id !== row[3]) {
      customer.purchases.push((purchase = { id: row[3], status: row[4], placedAt: row[5], lines: [] }));
    }
    if (row[6] !== null) purchase.lines.push({ id: row[6], productId: row[7], quantity: row[8], price: row[9] });
  }
  return customers;
}
