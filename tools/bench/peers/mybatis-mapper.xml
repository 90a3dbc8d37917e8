<?xml version="1.0" encoding="UTF-8"?>
<!-- mybatis-mapper only renders SQL, so aliases stand in for result maps. -->
<mapper namespace="shop">
  <sql id="products">
    select id, sku, name, category_id as categoryId, price, stock, note, created_at as createdAt from product
  </sql>

  <select id="byKey"><include refid="products"/> where id = #{id}</select>

  <select id="rows"><include refid="products"/> where id <![CDATA[<=]]> #{count} order by id</select>

  <select id="graph">
    select c.id, c.name, c.email, p.id as purchaseId, p.status, p.placed_at as placedAt,
      l.id as lineId, l.product_id as productId, l.quantity, l.price
    from customer c
    left join purchase p on p.customer_id = c.id
    left join line l on l.purchase_id = p.id
    where c.id <![CDATA[<=]]> #{count}
    order by c.id, p.id, l.id
  </select>

  <select id="search">
    <include refid="products"/>
    <where>
      <if test="name != null">name like concat(#{name}, '%')</if>
      <if test="minPrice != null">and price <![CDATA[>=]]> #{minPrice}</if>
      <if test="inStock == true">and stock <![CDATA[>]]> 0</if>
      and id in <foreach collection="ids" item="id" open="(" separator="," close=")">#{id}</foreach>
    </where>
    order by id limit ${limit}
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
</mapper>
