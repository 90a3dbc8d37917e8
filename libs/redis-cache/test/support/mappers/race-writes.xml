<mapper namespace="writes">
  <update id="set">update ${table} set version = #{version} where id = #{id}</update>
</mapper>
