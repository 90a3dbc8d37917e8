import { scratchFolder } from '@tybatis/testing';
import { createSessionFactory } from 'tybatis';
import { expect, onTestFinished, test } from 'vitest';
import { count, emptyDatabase, engines } from './database.js';

const mapper = `<mapper namespace="shop">
  <resultMap id="order" type="Order">
    <id property="id" column="id"/>
    <collection property="items" column="{order=id,all=vip}" select="itemsOf"/>
  </resultMap>
  <resultMap id="item" type="Item">
    <id property="id" column="id"/>
    <association property="product" column="sku" select="product"/>
  </resultMap>
  <select id="orders" resultMap="order">select id, id % 2 as vip from item where id &lt;= 200 order by id</select>
  <select id="itemsOf" resultMap="item">
    select id, sku from item where order_id = #{order} <if test="all == 0">and id > 200</if> order by id desc
  </select>
  <select id="product" resultType="Product">select min_age from product where sku = #{sku}</select>
</mapper>`;

async function loadOrders(engine, batchNestedSelects) {
  const database = await emptyDatabase(engine);
  await database.run('create table item (id int primary key, order_id int, sku varchar(8))');
  await database.run('create table product (sku varchar(8) primary key, min_age int)');
  await database.fill(
    'item',
    count(500).map((id) => [id, id % 190, `s${id % 50}`]),
  );
  await database.fill(
    'product',
    count(45).map((id) => [`s${id}`, id]),
  );
  const folder = scratchFolder({ 'shop.xml': mapper });
  const sent = [];
  const db = await createSessionFactory({
    name: `${engine}-${batchNestedSelects}`,
    dataSource: database.dataSource,
    mappers: [folder.path],
    settings: { batchNestedSelects },
    onStatement: ({ statement }) => sent.push(statement),
  });
  onTestFinished(async () => {
    await db.close();
    await database.drop();
    await folder.remove();
  });
  return { orders: await db.selectList('shop.orders'), sent };
}

test.for(engines)('200 parents take one query for each level and text, on %s', async (engine) => {
  const [batched, unbatched] = [await loadOrders(engine, true), await loadOrders(engine, false)];
  expect(batched.orders).toEqual(unbatched.orders);
  expect(batched.orders[0].items[0]).toEqual({ id: 381, product: { min_age: 31 } });
  expect(batched.sent).toEqual(['shop.orders', 'shop.itemsOf', 'shop.itemsOf', 'shop.product']);
  expect(unbatched.sent).toHaveLength(1 + 200 + 50);
});
