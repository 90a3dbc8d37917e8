<?xml version="1.0" encoding="UTF-8"?>
<mapper namespace="shop">
  <resultMap id="product" type="Product">
    <id property="id" column="id"/>
    <result property="sku" column="sku"/>
    <result property="name" column="name"/>
    <result property="categoryId" column="category_id"/>
    <result property="price" column="price"/>
    <result property="stock" column="stock"/>
    <result property="note" column="note"/>
    <result property="createdAt" column="created_at"/>
  </resultMap>

  <resultMap id="line" type="Line">
    <id property="id" column="id"/>
    <result property="productId" column="product_id"/>
    <result property="quantity" column="quantity"/>
    <result property="price" column="price"/>
  </resultMap>

  <resultMap id="purchase" type="Purchase">
    <id property="id" column="id"/>
    <result property="status" column="status"/>
    <result property="placedAt" column="placed_at"/>
  </resultMap>

  <resultMap id="customer" type="Customer">
    <id property="id" column="id"/>
    <result property="name" column="name"/>
    <result property="email" column="email"/>
  </resultMap>

  <resultMap id="joinedPurchase" type="Purchase" extends="purchase">
    <collection property="lines" resultMap="line" columnPrefix="l_"/>
  </resultMap>

  <resultMap id="joinedCustomer" type="Customer" extends="customer">
    <collection property="purchases" resultMap="joinedPurchase" columnPrefix="p_"/>
  </resultMap>

  <resultMap id="nestedPurchase" type="Purchase" extends="purchase">
    <collection property="lines" column="id" select="linesOf"/>
  </resultMap>

  <resultMap id="nestedCustomer" type="Customer" extends="customer">
    <collection property="purchases" column="id" select="purchasesOf"/>
  </resultMap>

  <sql id="products">select id, sku, name, category_id, price, stock, note, created_at from product</sql>

  <sql id="joinedCustomers">
    select c.id, c.name, c.email, p.id as p_id, p.status as p_status, p.placed_at as p_placed_at,
      l.id as p_l_id, l.product_id as p_l_product_id, l.quantity as p_l_quantity, l.price as p_l_price
    from customer c
    left join purchase p on p.customer_id = c.id
    left join line l on l.purchase_id = p.id
    where c.id &lt;= #{count}
    order by c.id, p.id, l.id
  </sql>

  <select id="byKey" resultMap="product"><include refid="products"/> where id = #{id}</select>

  <select id="rows" resultMap="product"><include refid="products"/> where id &lt;= #{count} order by id</select>

  <select id="graph" resultMap="joinedCustomer"><include refid="joinedCustomers"/></select>

  <select id="search" resultMap="product">
    <include refid="products"/>
    <where>
      <if test="name != null">name like concat(#{name}, '%')</if>
      <if test="minPrice != null">and price >= #{minPrice}</if>
      <if test="inStock">and stock > 0</if>
      and id in <foreach collection="ids" item="id" open="(" separator="," close=")">#{id}</foreach>
    </where>
    order by id limit #{limit}
  </select>

  <insert id="insertOne">
    insert into movement (product_id, quantity, price, reason, moved_at)
    values (#{productId}, #{quantity}, #{price}, #{reason}, #{movedAt})
  </insert>

  <insert id="insert">
    insert into movement (product_id, quantity, price, reason, moved_at) values
    <foreach collection="movements" item="m" separator=",">
      (#{m.productId}, #{m.quantity}, #{m.price}, #{m.reason}, #{m.movedAt})
    </foreach>
  </insert>

  <select id="nested" resultMap="nestedCustomer">
    select id, name, email from customer where id &lt;= #{count} order by id
  </select>

  <select id="purchasesOf" resultMap="nestedPurchase">
    select id, status, placed_at from purchase where customer_id = #{id} order by id
  </select>

  <select id="linesOf" resultMap="line">
    select id, product_id, quantity, price from line where purchase_id = #{id} order by id
  </select>

  <select id="repeatedProducts" resultMap="product">
    select p.* from customer c straight_join product p where c.id &lt;= #{times}
  </select>
</mapper>
