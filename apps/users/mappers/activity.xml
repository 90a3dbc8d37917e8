<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE mapper PUBLIC "-//mybatis.org//DTD Mapper 3.0//EN" "https://mybatis.org/dtd/mybatis-3-mapper.dtd">
<mapper namespace="activity">
  <select id="ofUser" resultType="Activity">
    select a.id, a.user_id, a.actor_id, a.action, a.fields, a.created_at
    from (
      select id from activity <if test="_databaseId == 'mysql'">force index (activity_user)</if>
      where user_id = #{userId}
      order by id <if test="sort != 'id'">desc</if> limit #{limit} offset #{offset}
    ) page
    join activity a on a.id = page.id
    order by a.id <if test="sort != 'id'">desc</if>
  </select>

  <select id="count" resultType="long">
    select count(*) from activity <if test="_databaseId == 'mysql'">force index (activity_user)</if>
    where user_id = #{userId}
  </select>

  <insert id="insertAll">
    insert into activity (user_id, actor_id, action, fields, created_at) values
    <foreach collection="userIds" item="userId" separator=",">
      (#{userId}, #{actorId}, #{action}, #{fields}, #{now})
    </foreach>
  </insert>
</mapper>
