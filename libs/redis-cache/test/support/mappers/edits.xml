<mapper namespace="edits">
  <update id="rename">update author set name = #{name} where id = 1</update>
  <update id="retitle">update book set title = #{title} where id = 1</update>
  <update id="run">${sql}</update>
  <select id="note" resultType="string">select text from note</select>
</mapper>
