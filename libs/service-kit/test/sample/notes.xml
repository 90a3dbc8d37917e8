<mapper namespace="notes">
  <cache/>
  <select id="content" resultType="string">select content from notes where id = #{id}</select>
  <insert id="add">insert into notes (id, content) values (#{id}, #{content})</insert>
</mapper>
