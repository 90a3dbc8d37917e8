<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE mapper PUBLIC "-//mybatis.org//DTD Mapper 3.0//EN" "https://mybatis.org/dtd/mybatis-3-mapper.dtd">
<mapper namespace="ids">
  <!--
    Takes the next `count` user ids, none of them below `least`. The row stays locked until the transaction ends.
    Users that were imported, or made by version 0.1, did not go through here, so the table is asked too.
  -->
  <update id="reserve">
    update user_ids
    set last_id = #{count, jdbcType=INTEGER} +
      <choose>
        <when test="_databaseId == 'mysql'">greatest</when>
        <otherwise>max</otherwise>
      </choose>
      (last_id, #{least, jdbcType=BIGINT}, (select coalesce(max(id), 0) from users))
    where id = 1
  </update>

  <select id="last" resultType="long">
    select last_id from user_ids where id = 1
  </select>
</mapper>
