<mapper namespace="shop">
  <resultMap id="item" type="Item">
    <id property="id" column="item_id"/>
  </resultMap>
  <resultMap id="byId" type="Order">
    <id property="id" column="id"/>
    <collection property="items" resultMap="item"/>
  </resultMap>
  <resultMap id="byCode" type="Order">
    <id property="code" column="code"/>
    <collection property="items" resultMap="item"/>
  </resultMap>
  <resultMap id="byPair" type="Order">
    <id property="code" column="code"/>
    <id property="total" column="total"/>
    <collection property="items" resultMap="item"/>
  </resultMap>
  <resultMap id="byAll" type="Order">
    <result property="total" column="total"/>
    <result property="day" column="day"/>
    <association property="item" resultMap="item"/>
  </resultMap>
  <resultMap id="byIdWithAll" type="Order" extends="byId" autoMapping="true"/>
  <resultMap id="special" type="Special" extends="byId"/>
  <resultMap id="byKind" type="Order" extends="byId">
    <discriminator javaType="int" column="total">
      <case value="1" resultMap="special"/>
    </discriminator>
  </resultMap>
  <resultMap id="byChildKind" type="Order" extends="byId">
    <discriminator javaType="int" column="price">
      <case value="1" resultMap="special"/>
    </discriminator>
  </resultMap>
  <resultMap id="nested" type="Order">
    <id property="id" column="id"/>
    <collection property="items" column="id" select="itemsOf"/>
  </resultMap>

  <select id="itemsOf" resultMap="item">select item_id from item where order_id = #{id} order by item_id</select>

  <select id="flat" resultType="map">${sql}</select>
  <select id="byId" resultMap="byId">${sql}</select>
  <select id="byIdWithAll" resultMap="byIdWithAll">${sql}</select>
  <select id="byCode" resultMap="byCode">${sql}</select>
  <select id="byPair" resultMap="byPair">${sql}</select>
  <select id="byAll" resultMap="byAll">${sql}</select>
  <select id="byKind" resultMap="byKind">${sql}</select>
  <select id="byChildKind" resultMap="byChildKind">${sql}</select>
  <select id="nested" resultMap="nested">${sql}</select>
</mapper>
