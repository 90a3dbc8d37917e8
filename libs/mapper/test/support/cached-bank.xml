<mapper namespace="cachedBank">
  <cache/>
  <select id="balanceOf" resultType="int">select balance from account where name = #{name}</select>
  <update id="vacuum">vacuum</update>
</mapper>
