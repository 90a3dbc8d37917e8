<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE mapper PUBLIC "-//mybatis.org//DTD Mapper 3.0//EN" "https://mybatis.org/dtd/mybatis-3-mapper.dtd">
<mapper namespace="groups">
  <cache/>

  <resultMap id="group" type="Group">
    <id property="id" column="id"/>
    <result property="name" column="name"/>
  </resultMap>

  <select id="byId" resultMap="group">
    select id, name from user_groups where id = #{id}
  </select>

  <!-- A nested select. One batched query for a page of users costs less than a cache look-up for each. -->
  <select id="ofUser" resultMap="group" useCache="false">
    select id, name from user_groups <if test="_databaseId == 'mysql'">force index (primary)</if>
    where id = #{groupId}
  </select>

  <select id="search" resultMap="group">
    select id, name from user_groups
    <if test="_databaseId == 'mysql' and sort in {'name', '-name'}">force index (user_groups_name)</if>
    <where>
      <if test="pattern != null">name_key like #{pattern} escape '!'</if>
    </where>
    order by
    <choose>
      <when test="sort == 'name'">name_key</when>
      <when test="sort == '-name'">name_key desc</when>
      <when test="sort == '-id'">id desc</when>
      <otherwise>id</otherwise>
    </choose>
  </select>

  <select id="existingIds" resultType="long" useCache="false">
    select id from user_groups where id in <include refid="users.idList"/>
  </select>

  <insert id="insert" useGeneratedKeys="true" keyProperty="id">
    insert into user_groups (name, name_key) values (#{name}, #{nameKey})
  </insert>

  <!-- An unchanged name keeps its key, which may be an old one: see rekeyNames. -->
  <update id="rename">
    update user_groups
    set name_key = case when name = #{name} then name_key else #{nameKey} end, name = #{name}
    where id = #{id}
  </update>

  <delete id="delete">
    delete from user_groups where id = #{id}
  </delete>
</mapper>
