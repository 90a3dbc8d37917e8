import {
  CacheNamespace,
  Delete,
  Insert,
  insert,
  MapKey,
  Mapper,
  Options,
  remove,
  ResultMap,
  Results,
  Select,
  selectMap,
  selectOne,
  selectPage,
  Update,
  update,
} from 'tybatis';
import type * as Sql from '../generated/catalog-statements.js';

const columns = 'id, name, price_cents';
const idList = '<foreach collection="ids" item="id" open="(" separator="," close=")">#{id}</foreach>';

@Mapper('products')
@CacheNamespace()
export class ProductMapper {
  @Select(`select ${columns} from products where id = #{id}`)
  @Results(
    [
      { property: 'id', id: true },
      { property: 'name' },
      { property: 'price', column: 'price_cents', typeHandler: 'cents' },
    ],
    { id: 'product' },
  )
  byId = selectOne<Sql.ProductsByIdParams, Sql.ProductsByIdResult>();

  @Select(`<script>select ${columns} from products where id in ${idList}</script>`)
  @ResultMap('product')
  @MapKey('id')
  @Options({ useCache: false })
  byIds = selectMap<Sql.ProductsByIdsParams, Sql.ProductsByIdsResult, number>();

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
  search = selectPage<Sql.ProductsSearchParams, Sql.ProductsSearchResult>();

  @Insert(
    'insert into products (name, name_key, price_cents) values (#{name}, #{nameKey}, #{price, typeHandler=cents})',
  )
  @Options({ keyProperty: 'id' })
  insert = insert<Sql.ProductsInsertParams>();

  /** Also moves the table's counter past the id. */
  @Insert("insert into products (id, name, name_key, price_cents) values (#{id}, '', '', 0)")
  insertPlaceholder = insert<Sql.ProductsInsertPlaceholderParams>();

  @Update(`<script>
    update products
    <set>
      <if test="name != null">name = #{name}, name_key = #{nameKey},</if>
      <if test="price != null">price_cents = #{price, typeHandler=cents},</if>
    </set>
    where id = #{id}
  </script>`)
  update = update<Sql.ProductsUpdateParams>();

  @Delete('delete from products where id = #{id}')
  delete = remove<Sql.ProductsDeleteParams>();
}
