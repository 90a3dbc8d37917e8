<mapper namespace="notes">
  <select id="echo" resultType="map">select #{text} as text</select>
</mapper>
