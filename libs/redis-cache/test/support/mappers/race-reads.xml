<mapper namespace="reads">
  <cache/>
  <resultMap id="withRight" type="map">
    <id property="id" column="id"/>
    <result property="left" column="version"/>
    <association property="right" column="id" select="rightVersion"/>
  </resultMap>
  <select id="plain" resultType="map">select version as `left` from lefts where id = #{id}</select>
  <select id="joined" resultType="map">
    select l.version as `left`, r.version as `right` from lefts l join rights r on r.id = l.id where l.id = #{id}
  </select>
  <select id="nested" resultMap="withRight">select id, version from lefts where id = #{id}</select>
  <select id="rightVersion" resultType="int">select version from rights where id = #{id}</select>
  <select id="snapshot" resultType="int" useCache="false">select count(*) from lefts</select>
</mapper>
