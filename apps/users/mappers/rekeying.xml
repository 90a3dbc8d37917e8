<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE mapper PUBLIC "-//mybatis.org//DTD Mapper 3.0//EN" "https://mybatis.org/dtd/mybatis-3-mapper.dtd">
<mapper namespace="rekeying">
  <select id="usersAfter" resultType="Named">
    select u.id, u.username as name
    from users_to_rekey listed
    join users u on u.id = listed.id
    where listed.id > #{id}
    order by listed.id limit 1000
  </select>

  <update id="setUserKey">
    update users set username_key = #{key} where id = #{id} and username = #{name}
  </update>

  <delete id="settleUsers">
    delete from users_to_rekey where id in <include refid="users.idList"/>
  </delete>

  <select id="groupsAfter" resultType="Named">
    select g.id, g.name
    from groups_to_rekey listed
    join user_groups g on g.id = listed.id
    where listed.id > #{id}
    order by listed.id limit 1000
  </select>

  <update id="setGroupKey">
    update user_groups set name_key = #{key} where id = #{id} and name = #{name}
  </update>

  <delete id="settleGroups">
    delete from groups_to_rekey where id in <include refid="users.idList"/>
  </delete>
</mapper>
