// Compiled, never run, by types.test.ts.
import {
  createSessionFactory,
  defineMapper,
  insert,
  MapKey,
  Mapper,
  remove,
  Select,
  selectCursor,
  selectList,
  selectMap,
  selectOne,
  selectPage,
  update,
  type MapperOf,
  type Page,
} from 'tybatis';

interface Order {
  id: number;
  note: string | null;
  items: { sku: string }[];
}

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function gives<Expected>(): <Actual>(
  actual: Actual,
  ...proof: Same<Actual, Expected> extends true ? [] : [never]
) => void;

const declared = defineMapper('orders', {
  byId: selectOne<{ id: number }, Order>(),
  all: selectList<undefined, Order>('', { results: [{ property: 'id', id: true }, { property: 'items.sku' }] }),
  byIds: selectList<number[], Order>(''),
  count: selectOne<undefined, number>('', { resultType: 'int' }),
  countInXml: selectOne<{ note?: string } | undefined, number>(),
  map: selectMap<undefined, Order, number>('', { mapKey: 'id' }),
  mapInXml: selectMap<undefined, Order, number>({ mapKey: 'id' }),
  page: selectPage<{ note: string }, Order>(({ note }) => note.trim()),
  cursor: selectCursor<undefined, Order>(''),
  add: insert<Omit<Order, 'id'>>('', { keyProperty: 'id' }),
  annotate: update<[id: number, note: string]>('', { params: ['id', 'note'] }),
  between: selectPage<[number, number], Order>({ params: 2 }),
  sum: selectOne<[number, number], number>('', { params: 2, resultType: 'int' }),
  drop: remove<number>(''),
  untyped: selectList(''),
  loose: selectOne<any, any>(''),
});

@Mapper('products')
class Products {
  @Select('') byId = selectOne<number, Order>();
  @Select('') @MapKey('id') map = selectMap<undefined, Order, number>();
  // @ts-expect-error a select decorator on a write
  @Select('') add = insert<Order>();
  // @ts-expect-error a map key on a list
  @MapKey('id') list = selectList<undefined, Order>();
}

const db = await createSessionFactory({ mappers: ['mappers/**/*.xml', declared, Products] });
const orders: MapperOf<typeof declared> = db.getMapper(declared);
const products = db.openSession().getMapper(Products);

gives<Order | null>()(await orders.byId({ id: 1 }, { timeout: 1 }));
gives<Order[]>()(await orders.all());
gives<Order[]>()(await orders.byIds([1, 2]));
gives<number | null>()(await orders.count());
gives<number | null>()(await orders.countInXml({ note: '' }));
gives<Map<number, Order>>()(await orders.map());
gives<Page<Order>>()(await orders.page({ note: '' }, { page: 1, pageSize: 5 }));
gives<Page<Order>>()(await orders.between(1, 2, { page: 1, pageSize: 5 }));
gives<AsyncIterableIterator<Order>>()(orders.cursor());
gives<number>()(await orders.annotate(1, '', { timeout: 1 }));
gives<unknown[]>()(await orders.untyped({ anything: 1 }));
gives<Order | null>()(await products.byId(1));
gives<Map<number, Order>>()(await products.map());

// @ts-expect-error no such method
await orders.byID({ id: 1 });
// @ts-expect-error the parameters are missing
await orders.byId();
// @ts-expect-error a parameter of the wrong type
await orders.byId({ id: '1' });
// @ts-expect-error arguments in the wrong order
await orders.annotate('', 1);
// @ts-expect-error the page is missing
await orders.page({ note: '' });
// @ts-expect-error a parameter of the wrong type
await products.byId('1');

// @ts-expect-error a single value needs a resultType
selectOne<undefined, number>('');
// @ts-expect-error a single value needs a resultType
selectOne<undefined, number>('', { timeout: 1 });
// @ts-expect-error a tuple needs params
update<[number, string]>('');
// @ts-expect-error too few names
update<[number, string]>('', { params: ['id'] });
// @ts-expect-error params without a tuple
update<{ id: number }>('', { params: ['id'] });
// @ts-expect-error no such property
selectList<undefined, Order>('', { results: [{ property: 'nope' }] });
// @ts-expect-error no such property
selectMap<undefined, Order>('', { mapKey: 'nope' });
// @ts-expect-error an option of writes
selectList<undefined, Order>('', { keyProperty: 'id' });
// @ts-expect-error the provider gets the parameters
selectList<{ id: number }, Order>(({ name }) => name);
// @ts-expect-error not a method
defineMapper('orders', { byId: 'select 1' });
