<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE mapper PUBLIC "-//mybatis.org//DTD Mapper 3.0//EN" "https://mybatis.org/dtd/mybatis-3-mapper.dtd">
<mapper namespace="orders">
  <resultMap id="item" type="OrderItem">
    <id property="lineNumber" column="line_number"/>
    <result property="productId" column="product_id"/>
    <result property="name" column="name"/>
    <result property="price" column="price_cents" typeHandler="cents"/>
    <result property="quantity" column="quantity"/>
  </resultMap>

  <resultMap id="head" type="Order">
    <id property="id" column="id"/>
    <result property="userId" column="user_id"/>
    <result property="status" column="status"/>
    <result property="total" column="total_cents" typeHandler="cents"/>
    <result property="createdAt" column="created_at"/>
  </resultMap>

  <!-- One-to-many by join: one statement for orders whose ids are known. -->
  <resultMap id="joinedOrder" type="Order" extends="head">
    <collection property="items" resultMap="item"/>
  </resultMap>

  <!-- The same by nested select, so that a search counts and skips orders alone. It runs once for a page. -->
  <resultMap id="listedOrder" type="Order" extends="head">
    <collection property="items" column="id" select="itemsOf"/>
  </resultMap>

  <resultMap id="userOrders" type="UserOrders">
    <id property="userId" column="user_id"/>
    <result property="orderCount" column="order_count"/>
    <collection property="orders" resultMap="joinedOrder"/>
  </resultMap>

  <sql id="headColumns">o.id, o.user_id, o.status, o.total_cents, o.created_at</sql>

  <sql id="itemColumns">i.line_number, i.product_id, i.name, i.price_cents, i.quantity</sql>

  <select id="byId" resultMap="joinedOrder">
    select <include refid="headColumns"/>, <include refid="itemColumns"/>
    from orders o
    join order_items i on i.order_id = o.id
    where o.id = #{id}
    order by i.line_number
  </select>

  <select id="itemsOf" resultMap="item">
    select <include refid="itemColumns"/> from order_items i where i.order_id = #{orderId} order by i.line_number
  </select>

  <!--
    Left to itself, the server walks an index in the wanted order and hopes to meet matches soon. But a status or a
    period is bunched at one end, so it can pass a million orders. With these, a page reads no more than its count.
    Only far into a period is walking an index of the totals cheaper than sorting by them.
  -->
  <sql id="searchIndex">
    <choose>
      <when test="userId != null and status != null and from == null and to == null">
        force index (orders_user_status)
      </when>
      <when test="isFarPage and userId == null and sort in {'total', '-total'}">
        <choose>
          <when test="status != null">force index (orders_status_total)</when>
          <otherwise>force index (orders_total)</otherwise>
        </choose>
      </when>
      <when test="from != null or to != null or sort in {'createdAt', '-createdAt'}">
        <choose>
          <when test="userId != null">force index (orders_user_created)</when>
          <when test="status != null">force index (orders_status_created)</when>
          <otherwise>force index (orders_created)</otherwise>
        </choose>
      </when>
      <when test="sort in {'total', '-total'}">
        <choose>
          <when test="userId != null">force index (orders_user_total)</when>
          <when test="status != null">force index (orders_status_total)</when>
          <otherwise>force index (orders_total)</otherwise>
        </choose>
      </when>
      <when test="userId != null">force index (orders_user)</when>
      <when test="status != null">force index (orders_status)</when>
    </choose>
  </sql>

  <sql id="matches">
    orders o <if test="_databaseId == 'mysql'"><include refid="searchIndex"/></if>
    <where>
      <if test="userId != null">o.user_id = #{userId}</if>
      <if test="status != null">and o.status = #{status}</if>
      <if test="from != null">and o.created_at >= #{from}</if>
      <if test="to != null">and o.created_at &lt;= #{to}</if>
    </where>
  </sql>

  <sql id="order">
    order by
    <choose>
      <when test="sort == 'createdAt'">o.created_at, o.id</when>
      <when test="sort == '-createdAt'">o.created_at desc, o.id desc</when>
      <when test="sort == 'total'">o.total_cents, o.id</when>
      <when test="sort == '-total'">o.total_cents desc, o.id desc</when>
      <when test="sort == '-id'">o.id desc</when>
      <otherwise>o.id</otherwise>
    </choose>
  </sql>

  <select id="search" resultMap="listedOrder">
    select <include refid="headColumns"/>
    from (select o.id from <include refid="matches"/> <include refid="order"/> limit #{limit} offset #{offset}) page
    join orders o on o.id = page.id
    <include refid="order"/>
  </select>

  <select id="count" resultType="long">
    select count(*) from <include refid="matches"/>
  </select>

  <!--
    The newest orders of each user. A window function would instead sort all the orders of a busy user.
    It is not prepared, because MariaDB can scan the whole table when it runs a prepared count again.
  -->
  <select id="ofUsers" resultMap="userOrders" statementType="STATEMENT">
    select n.order_count, <include refid="headColumns"/>, <include refid="itemColumns"/>
    from (
      <foreach collection="userIds" item="userId" separator="union all">
        select id, (select count(*) from orders where user_id = #{userId}) as order_count
        from (
          select id from orders <if test="_databaseId == 'mysql'">force index (orders_user)</if>
          where user_id = #{userId} order by id desc limit #{limit}
        ) newest
      </foreach>
    ) n
    join orders o on o.id = n.id
    join order_items i on i.order_id = o.id
    order by o.id desc, i.line_number
  </select>

  <select id="highestProductId" resultType="long">
    select max(product_id) from order_items
  </select>

  <insert id="insert" useGeneratedKeys="true" keyProperty="id">
    insert into orders (user_id, status, total_cents, created_at, updated_at)
    values (#{userId}, #{status}, #{total, typeHandler=cents}, #{createdAt}, #{createdAt})
  </insert>

  <insert id="insertItems">
    insert into order_items (order_id, line_number, product_id, name, price_cents, quantity) values
    <foreach collection="items" item="item" index="line" separator=",">
      (#{id}, #{line}, #{item.productId}, #{item.name}, #{item.price, typeHandler=cents},
       #{item.quantity})
    </foreach>
  </insert>

  <!--
    The check and the change are one statement, so of two racing changes the second sees the first's.
    lower() keeps MariaDB on the primary key: changes that lock through an index on the status can deadlock.
  -->
  <update id="changeStatus">
    update orders set status = #{status}, updated_at = #{now}
    where id = #{id} and lower(status) in
    <foreach collection="from" item="previous" open="(" separator="," close=")">#{previous}</foreach>
  </update>
</mapper>
