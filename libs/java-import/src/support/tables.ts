import { randomInt } from 'node:crypto';
import { customMethod, type MapperMethod } from 'tybatis';

/** When a field is written. `notNull` is the default. */
type Strategy = 'notNull' | 'notEmpty' | 'always' | 'never';

/** By property, with `*` for all the others. */
type Strategies = Readonly<Partial<Record<string, Strategy>>>;

type Names<Name extends string> = Readonly<Record<Name, MapperMethod>>;

/** A view of an entity without the fields that are not to be written. Keys and versions still reach the entity. */
function selective(entity: unknown, strategies: Strategies): unknown {
  if (Array.isArray(entity)) return entity.map((item) => selective(item, strategies));
  if (typeof entity !== 'object' || entity === null) return entity;
  // A plain object names just what it means to write, so its null clears a column.
  const isPatch = Object.getPrototypeOf(entity) === Object.prototype;
  return new Proxy(entity, {
    get(target, name) {
      const value: unknown = Reflect.get(target, name);
      const strategy =
        typeof name === 'string' && Object.hasOwn(target, name) ? (strategies[name] ?? strategies['*']) : 'always';
      if (strategy === 'never') return undefined;
      if (strategy === 'always' || isPatch) return value;
      return value === null || (strategy === 'notEmpty' && value === '') ? undefined : value;
    },
  });
}

/** A new entity has null in every field, which a table method would store. Java's base mappers skip such fields. */
function skippingNulls<Method extends MapperMethod>(method: Method, strategies: Strategies = {}): Method {
  const write = method as MapperMethod<Method['operation'], (...args: unknown[]) => unknown>;
  return customMethod(
    write,
    (call) =>
      (entity: unknown, ...rest: unknown[]) =>
        call(selective(entity, strategies), ...rest),
  ) as Method;
}

type PlusMethods<Table extends Names<'selectByIds' | 'deleteByIds'>> = Table & {
  readonly selectBatchIds: Table['selectByIds'];
  readonly deleteBatchIds: Table['deleteByIds'];
};

/** Table methods that write an entity as MyBatis-Plus does, with its older names too. */
export function plusMethods<
  Table extends Names<
    'selectByIds' | 'deleteByIds' | 'insert' | 'insertMany' | 'upsert' | 'update' | 'updateById' | 'updateMany'
  >,
>(
  table: Table,
  { insert, update }: { readonly insert?: Strategies; readonly update?: Strategies } = {},
): PlusMethods<Table> {
  return {
    ...table,
    insert: skippingNulls(table.insert, insert),
    insertMany: skippingNulls(table.insertMany, insert),
    upsert: skippingNulls(table.upsert, update),
    update: skippingNulls(table.update, update),
    updateById: skippingNulls(table.updateById, update),
    updateMany: skippingNulls(table.updateMany, update),
    selectBatchIds: table.selectByIds,
    deleteBatchIds: table.deleteByIds,
  };
}

type TkNeeds = Names<
  | 'selectById'
  | 'selectList'
  | 'selectCount'
  | 'insert'
  | 'insertMany'
  | 'update'
  | 'updateById'
  | 'deleteById'
  | 'delete'
>;

type TkMethods<Table extends TkNeeds> = Table & {
  readonly selectByPrimaryKey: Table['selectById'];
  readonly selectAll: Table['selectList'];
  readonly selectByExample: Table['selectList'];
  readonly selectCountByExample: Table['selectCount'];
  readonly insertSelective: Table['insert'];
  readonly insertList: Table['insertMany'];
  readonly updateByPrimaryKey: Table['updateById'];
  readonly updateByPrimaryKeySelective: Table['updateById'];
  readonly updateByExample: Table['update'];
  readonly updateByExampleSelective: Table['update'];
  readonly deleteByPrimaryKey: Table['deleteById'];
  readonly deleteByExample: Table['delete'];
};

/** Table methods, under tk.mybatis's names too. As there, only the `...Selective` ones skip an entity's nulls. */
export function tkMethods<Table extends TkNeeds>(table: Table): TkMethods<Table> {
  return {
    ...table,
    selectByPrimaryKey: table.selectById,
    selectAll: table.selectList,
    selectByExample: table.selectList,
    selectCountByExample: table.selectCount,
    insertSelective: skippingNulls(table.insert),
    insertList: table.insertMany,
    updateByPrimaryKey: table.updateById,
    updateByPrimaryKeySelective: skippingNulls(table.updateById),
    updateByExample: table.update,
    updateByExampleSelective: skippingNulls(table.update),
    deleteByPrimaryKey: table.deleteById,
    deleteByExample: table.delete,
  };
}

const epoch = 1_288_834_974_657n;
/** Processes that insert into one table each need their own, from 0 to 1023. Without the variable it is left to chance. */
const worker = BigInt(process.env.ID_WORKER ?? randomInt(1024)) & 1023n;
let tick = 0n;

/** A key in the layout of MyBatis-Plus's ASSIGN_ID: the millisecond, the worker and a count. It never goes back. */
export function nextId(): string {
  const now = (BigInt(Date.now()) - epoch) << 12n;
  tick = now > tick ? now : tick + 1n;
  return String(((tick >> 12n) << 22n) | (worker << 12n) | (tick & 4095n));
}
