import {
  CacheNamespace,
  defineMapper,
  MapKey,
  Mapper,
  Options,
  ResultMap,
  Results,
  Select,
  selectMap,
  selectOne,
  selectPage,
  tableMethods,
} from 'tybatis';
import type { ProductsByIdResult } from '../generated/catalog-statements.js';

const columns = 'id, name, price_cents';
const idList = '<foreach collection="ids" item="id" open="(" separator="," close=")">#{id}</foreach>';

@Mapper('products')
@CacheNamespace()
export class ProductMapper {
  static readonly namespace = 'products';

  @Select(`select ${columns} from products where id = #{id}`)
  @Results(
    [
      { property: 'id', id: true },
      { property: 'name' },
      { property: 'price', column: 'price_cents', typeHandler: 'cents' },
    ],
    { id: 'product' },
  )
  byId = selectOne();

  @Select(`<script>select ${columns} from products where id in ${idList}</script>`)
  @ResultMap('product')
  @MapKey('id')
  @Options({ useCache: false })
  byIds = selectMap();

  @Select(`<script>
    select ${columns} from products
    <if test="_databaseId == 'mysql'">
      <choose>
        <when test="ids != null">force index (primary)</when>
        <when test="sort in {'name', '-name'}">force index (products_name)</when>
        <when test="sort in {'price', '-price'}">force index (products_price, products_name)</when>
      </choose>
    </if>
    <where>
      <if test="ids != null">id in ${idList}</if>
      <if test="pattern != null">and name_key like #{pattern} escape '!'</if>
    </where>
    order by
    <choose>
      <when test="sort == 'name'">name_key, id</when>
      <when test="sort == '-name'">name_key desc, id desc</when>
      <when test="sort == 'price'">price_cents, id</when>
      <when test="sort == '-price'">price_cents desc, id desc</when>
      <when test="sort == '-id'">id desc</when>
      <otherwise>id</otherwise>
    </choose>
  </script>`)
  @ResultMap('product')
  search = selectPage();
}

const { insert, updateById, deleteById } = tableMethods<ProductsByIdResult & { nameKey: string }>({
  table: 'products',
  key: 'id',
  columns: { id: 'id', name: 'name', nameKey: 'name_key', price: { column: 'price_cents', typeHandler: 'cents' } },
});

/** Each of these also drops the cached answers of `ProductMapper`, which read the same table. */
export const productWrites = defineMapper('productWrites', { insert, updateById, deleteById });
