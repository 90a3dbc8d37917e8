<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE mapper PUBLIC "-//mybatis.org//DTD Mapper 3.0//EN" "https://mybatis.org/dtd/mybatis-3-mapper.dtd">
<mapper namespace="addresses">
  <!-- An address is a value: two that read the same are the same. -->
  <resultMap id="address" type="Address">
    <id property="street" column="street"/>
    <id property="city" column="city"/>
  </resultMap>

  <select id="ofUser" resultMap="address">
    select street, city from addresses where user_id = #{userId}
  </select>

  <insert id="insertAll">
    insert into addresses (user_id, street, city) values
    <foreach collection="addresses" item="address" separator=",">
      (#{address.userId}, #{address.street}, #{address.city})
    </foreach>
  </insert>

  <update id="update">
    update addresses
    set street = coalesce(#{street}, street), city = coalesce(#{city}, city)
    where user_id = #{userId}
  </update>

  <delete id="delete">
    delete from addresses where user_id = #{userId}
  </delete>
</mapper>
