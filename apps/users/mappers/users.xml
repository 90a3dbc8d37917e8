<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE mapper PUBLIC "-//mybatis.org//DTD Mapper 3.0//EN" "https://mybatis.org/dtd/mybatis-3-mapper.dtd">
<mapper namespace="users">
  <resultMap id="profile" type="User">
    <id property="id" column="id"/>
    <result property="username" column="username"/>
    <result property="email" column="email"/>
    <result property="nickname" column="nickname"/>
    <result property="birthday" column="birthday"/>
    <result property="groupId" column="group_id"/>
    <result property="createdAt" column="created_at"/>
  </resultMap>

  <!-- Many-to-one and one-to-one by join: one statement for users whose ids are known. -->
  <resultMap id="joinedUser" type="User" extends="profile">
    <association property="group" resultMap="groups.group" columnPrefix="g_"/>
    <association property="address" resultMap="addresses.address" columnPrefix="a_"/>
  </resultMap>

  <!-- The same by nested select, so that a search counts and skips rows of one table. Each runs once for a page. -->
  <resultMap id="listedUser" type="User" extends="profile">
    <result property="usernameKey" column="username_key"/>
    <association property="group" column="group_id" select="groups.ofUser"/>
    <association property="address" column="id" select="addresses.ofUser"/>
  </resultMap>

  <resultMap id="groupMembers" type="GroupMembers">
    <id property="groupId" column="g_id"/>
    <result property="userCount" column="user_count"/>
    <collection property="users" resultMap="joinedUser"/>
  </resultMap>

  <sql id="profileColumns">u.id, u.username, u.email, u.nickname, u.birthday, u.group_id, u.created_at</sql>

  <sql id="joinedColumns">
    <include refid="profileColumns"/>,
    g.id as g_id, g.name as g_name, a.street as a_street, a.city as a_city
  </sql>

  <sql id="joins">
    left join user_groups g on g.id = u.group_id
    left join addresses a on a.user_id = u.id
  </sql>

  <sql id="idList">
    <foreach collection="ids" item="id" open="(" separator="," close=")">#{id}</foreach>
  </sql>

  <select id="byIds" resultMap="joinedUser">
    select <include refid="joinedColumns"/>
    from users u <include refid="joins"/>
    where u.id in <include refid="idList"/>
    order by u.id
  </select>

  <!--
    The index that has the list's order and all that its filters read. Left to itself, the server sorts the whole table
    for a late page, or looks up every row for a search.
  -->
  <sql id="searchIndex">
    <choose>
      <when test="ids != null">force index (primary)</when>
      <when test="groupId != null and pattern != null">
        <choose>
          <when test="order == 'username'">force index (users_search_group_username)</when>
          <when test="order == 'createdAt'">force index (users_search_group_created)</when>
          <otherwise>force index (users_search_group)</otherwise>
        </choose>
      </when>
      <when test="groupId != null and order == 'username'">force index (users_group_username)</when>
      <when test="groupId != null and order == 'createdAt'">force index (users_group_created)</when>
      <when test="groupId != null">force index (users_group)</when>
      <when test="pattern != null and order == 'username'">force index (users_search)</when>
      <when test="pattern != null and order == 'createdAt'">force index (users_search_created)</when>
      <when test="order == 'username'">force index (users_username)</when>
      <when test="order == 'createdAt'">force index (users_created)</when>
      <otherwise>force index (primary)</otherwise>
    </choose>
  </sql>

  <sql id="searchedUsers">
    users u <if test="_databaseId == 'mysql'"><include refid="searchIndex"/></if>
  </sql>

  <sql id="filters">
    <if test="ids != null">and u.id in <include refid="idList"/></if>
    <if test="groupId != null">and u.group_id = #{groupId}</if>
    <if test="pattern != null">
      and (u.username_key like #{usernamePattern} escape '!'
        or u.nickname_key like #{pattern} escape '!'
        or u.email_key like #{pattern} escape '!')
    </if>
  </sql>

  <sql id="order">
    order by
    <choose>
      <when test="order == 'username'">u.username_key</when>
      <when test="order == 'createdAt'">u.created_at <if test="isReversed">desc</if>, u.id</when>
      <otherwise>u.id</otherwise>
    </choose>
    <if test="isReversed">desc</if>
  </sql>

  <select id="search" resultMap="listedUser">
    select <include refid="profileColumns"/>, u.username_key
    from (
      select u.id from <include refid="searchedUsers"/>
      <where><include refid="filters"/></where>
      <include refid="order"/> limit #{limit} offset #{offset}
    ) page
    join users u on u.id = page.id
    <include refid="order"/>
  </select>

  <select id="count" resultType="long">
    select count(*) from users u
    <if test="_databaseId == 'mysql' and (ids != null or groupId != null or pattern != null)">
      <include refid="searchIndex"/>
    </if>
    <where><include refid="filters"/></where>
  </select>

  <!-- The matches that come after one user in the list's order. -->
  <select id="countAfter" resultType="long">
    select count(*) from <include refid="searchedUsers"/>
    where
    <choose>
      <when test="order == 'username' and isReversed">u.username_key &lt; #{usernameKey}</when>
      <when test="order == 'username'">u.username_key > #{usernameKey}</when>
      <when test="order == 'createdAt' and isReversed">
        (u.created_at &lt; #{createdAt} or (u.created_at = #{createdAt} and u.id &lt; #{id}))
      </when>
      <when test="order == 'createdAt'">
        (u.created_at > #{createdAt} or (u.created_at = #{createdAt} and u.id > #{id}))
      </when>
      <when test="isReversed">u.id &lt; #{id}</when>
      <otherwise>u.id > #{id}</otherwise>
    </choose>
    <include refid="filters"/>
  </select>

  <!--
    The first members of each group. A window function would instead sort all the members of a large group.
    It is not prepared, because MariaDB can scan the whole table when it runs a prepared count again.
  -->
  <select id="ofGroups" resultMap="groupMembers" statementType="STATEMENT">
    select m.user_count, <include refid="joinedColumns"/>
    from (
      <foreach collection="groupIds" item="groupId" separator="union all">
        select id, (select count(*) from users where group_id = #{groupId}) as user_count
        from (
          select id from users <if test="_databaseId == 'mysql'">force index (users_group)</if>
          where group_id = #{groupId} order by id limit #{limit}
        ) first_members
      </foreach>
    ) m
    join users u on u.id = m.id <include refid="joins"/>
    order by u.id
  </select>

  <select id="existingIds" resultType="long">
    select id from users where id in <include refid="idList"/>
  </select>

  <select id="idUnlessBeingDeleted" resultType="long">
    select id from users where id = #{id} and not exists (select 1 from pending_deletions where user_id = #{id})
  </select>

  <select id="namesWithKeys" resultType="string">
    select username from users where username_key in
    <foreach collection="keys" item="key" open="(" separator="," close=")">#{key}</foreach>
  </select>

  <insert id="insertAll">
    insert into users (
      id, username, username_key, password_hash, email, email_key, nickname, nickname_key, birthday, group_id,
      created_at, updated_at
    ) values
    <foreach collection="users" item="user" separator=",">
      (#{user.id}, #{user.username}, #{user.usernameKey}, #{user.passwordHash}, #{user.email}, #{user.emailKey},
       #{user.nickname}, #{user.nicknameKey}, #{user.birthday}, #{user.groupId}, #{now}, #{now})
    </foreach>
  </insert>

  <!--
    null clears a column, so the names in `fields` say what to change.
    An unchanged username keeps its key, which may be an old one: see rekeyNames.
  -->
  <update id="update">
    update users
    <set>
      updated_at = #{now},
      <if test="'username' in fields">
        username_key = case when username = #{username} then username_key else #{usernameKey} end,
        username = #{username},
      </if>
      <if test="'password' in fields">
        password_hash = #{passwordHash}, password_version = password_version + 1, password_changed_with = #{tokenId},
      </if>
      <if test="'email' in fields">email = #{email}, email_key = #{emailKey},</if>
      <if test="'nickname' in fields">nickname = #{nickname}, nickname_key = #{nicknameKey},</if>
      <if test="'birthday' in fields">birthday = #{birthday},</if>
      <if test="'groupId' in fields">group_id = #{groupId},</if>
    </set>
    where id = #{id}
    <if test="passwordVersion != null">and password_version = #{passwordVersion}</if>
  </update>

  <delete id="deleteAll">
    delete from users where id in <include refid="idList"/>
  </delete>
</mapper>
