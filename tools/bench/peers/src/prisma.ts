import { PrismaMariaDb } from '@prisma/adapter-mariadb';
import { poolSize, saleOf, type Contender, type Setting } from '../../src/contenders/contender.js';
import { PrismaClient } from '../node_modules/.prisma-client/client.js';

const orderBy = { id: 'asc' } as const;
const lines = { orderBy, omit: { purchaseId: true } };
const purchases = { orderBy, omit: { customerId: true }, include: { lines } };

export function open({ databaseUrl }: Setting): Promise<Contender> {
  const { hostname: host, port, username: user, pathname } = new URL(databaseUrl);
  const server = { host, port: Number(port), user, database: pathname.slice(1), connectionLimit: poolSize };
  const prisma = new PrismaClient({ adapter: new PrismaMariaDb(server) });
  return Promise.resolve({
    byKey: (id) => prisma.product.findUnique({ where: { id } }),
    rows: (count) => prisma.product.findMany({ where: { id: { lte: count } }, orderBy }),
    // A query for each level: Prisma's join strategy does not run on MariaDB.
    graph: (count) => prisma.customer.findMany({ where: { id: { lte: count } }, orderBy, include: { purchases } }),
    search: ({ name, minPrice, inStock, ids, limit }) =>
      prisma.product.findMany({
        where: {
          name: name === null ? undefined : { startsWith: name },
          price: minPrice === null ? undefined : { gte: minPrice },
          stock: inStock ? { gt: 0 } : undefined,
          id: { in: ids },
        },
        orderBy,
        take: limit,
      }),
    insert: (data) => prisma.movement.createMany({ data }),
    sell: (id) =>
      prisma.$transaction(async (tx) => {
        const product = await tx.product.findUniqueOrThrow({ where: { id } });
        // `create` would read the row back.
        await tx.movement.createMany({ data: saleOf({ ...product, price: product.price.toFixed(2) }) });
      }),
    close: () => prisma.$disconnect(),
  });
}
