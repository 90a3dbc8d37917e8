<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE mapper PUBLIC "-//mybatis.org//DTD Mapper 3.0//EN" "https://mybatis.org/dtd/mybatis-3-mapper.dtd">
<mapper namespace="sessions">
  <!-- A user whose name looks like another's has kept its old key, which holds the invisible characters. -->
  <select id="credentials" resultType="Credentials">
    select id as user_id, password_hash, password_version from users
    where username_key in (#{usernameKey}, #{oldKey})
    order by username_key = #{oldKey} desc limit 1
  </select>

  <select id="passwordOf" resultType="PasswordState">
    select password_version, password_changed_with from users where id = #{userId}
  </select>

  <!-- Matches no row if the password changed, or the user was deleted, since the credentials were read. -->
  <update id="markSignIn">
    update users
    <set>
      last_sign_in_at = #{now},
      <if test="strongerHash != null">password_hash = #{strongerHash},</if>
    </set>
    where id = #{userId} and password_version = #{passwordVersion}
  </update>

  <select id="byToken" resultType="Session">
    select s.id, s.user_id, t.spent_at, u.password_version
    from refresh_tokens t
    join sessions s on s.id = t.session_id
    join users u on u.id = s.user_id
    where t.token_hash = #{tokenHash} and s.expires_at > #{now}
  </select>

  <insert id="insert" useGeneratedKeys="true" keyProperty="id">
    insert into sessions (user_id, expires_at) values (#{userId}, #{expiresAt})
  </insert>

  <insert id="insertToken">
    insert into refresh_tokens (token_hash, session_id) values (#{tokenHash}, #{sessionId})
  </insert>

  <!-- Of several requests that bring the same token, only one matches the row. -->
  <update id="spendToken">
    update refresh_tokens set spent_at = #{now} where token_hash = #{tokenHash} and spent_at is null
  </update>

  <delete id="delete">
    delete from sessions where id = #{id}
  </delete>

  <delete id="deleteOfUser">
    delete from sessions where user_id = #{userId}
    <if test="expiredBy != null">and expires_at &lt;= #{expiredBy}</if>
  </delete>
</mapper>
