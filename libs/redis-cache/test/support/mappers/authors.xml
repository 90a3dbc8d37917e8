<mapper namespace="authors">
  <cache/>
  <resultMap id="author" type="Author">
    <id property="id" column="id"/>
    <result property="born" column="born"/>
    <result property="portrait" column="portrait"/>
    <result property="sales" column="sales"/>
    <result property="prizes" column="prizes" typeHandler="pairs"/>
    <collection property="books" column="id" select="booksOf"/>
  </resultMap>
  <resultMap id="book" type="map">
    <id property="id" column="id"/>
    <result property="title" column="title"/>
    <association property="author" column="author_id" select="byId"/>
  </resultMap>
  <select id="byId" resultMap="author">select * from author where id = #{id}</select>
  <select id="booksOf" resultMap="book">select * from book where author_id = #{id} order by id</select>
  <select id="name" resultType="string">select name from author where id = #{id}</select>
  <select id="names" resultType="string">select name from author order by id</select>
  <select id="uncachedName" resultType="string" useCache="false">select name from author where id = #{id}</select>
  <select id="flush" resultType="int" flushCache="true">select 1</select>
  <select id="sealed" resultType="Sealed">select name from author where id = 1</select>
  <select id="from" resultType="string">select ${column} from ${table} order by 1</select>
  <select id="call" resultType="string">select name_of(1)</select>
  <select id="waitingName" resultType="string">select name from author where id = 1 and pass(#{gate})</select>
  <select id="joined" resultType="string">
    select concat(name, ': ', title) from author join book on author_id = author.id where book.id = #{id}
  </select>
  <update id="note">update note set text = #{text}</update>
  <update id="quietNote" flushCache="false">update note set text = #{text}</update>
</mapper>
