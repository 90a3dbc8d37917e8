<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE mapper PUBLIC "-//mybatis.org//DTD Mapper 3.0//EN" "https://mybatis.org/dtd/mybatis-3-mapper.dtd">
<mapper namespace="deletions">
  <resultMap id="deletion" type="Deletion">
    <id property="id" column="deletion_id"/>
    <result property="callerId" column="caller_id"/>
    <collection property="userIds" ofType="long">
      <result column="user_id"/>
    </collection>
  </resultMap>

  <select id="pending" resultMap="deletion">
    select deletion_id, caller_id, user_id from pending_deletions
  </select>

  <insert id="begin">
    insert into pending_deletions (user_id, deletion_id, caller_id) values
    <foreach collection="userIds" item="userId" separator=",">(#{userId}, #{id}, #{callerId})</foreach>
  </insert>

  <delete id="end">
    delete from pending_deletions where deletion_id = #{id}
  </delete>
</mapper>
