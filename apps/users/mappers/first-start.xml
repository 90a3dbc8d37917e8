<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE mapper PUBLIC "-//mybatis.org//DTD Mapper 3.0//EN" "https://mybatis.org/dtd/mybatis-3-mapper.dtd">
<mapper namespace="firstStart">
  <select id="count" resultType="int">
    select count(*) from first_start
  </select>

  <insert id="mark">
    insert into first_start (id, started_at) values (1, #{now})
  </insert>

  <insert id="insertAdmin">
    insert into users (id, username, username_key, password_hash, created_at, updated_at)
    values (#{id}, 'admin', 'admin', #{passwordHash}, #{now}, #{now})
  </insert>
</mapper>
