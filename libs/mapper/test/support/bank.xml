<mapper namespace="bank">
  <resultMap id="statement" type="map">
    <id property="id" column="id"/>
    <collection property="amounts" column="id" select="amountsOf"/>
  </resultMap>
  <resultMap id="lazyStatement" type="map">
    <id property="id" column="id"/>
    <collection property="amounts" column="id" select="amountsOf" fetchType="lazy"/>
  </resultMap>

  <select id="names" resultType="string">select name from account order by id</select>
  <select id="accounts" resultType="map">select id, name, balance from account order by id</select>
  <select id="balanceOf" resultType="int">select balance from account where name = #{name}</select>
  <select id="lockedBalanceOf" resultType="int">select balance from account where name = #{name} for update</select>
  <select id="amountsOf" resultType="int">select amount from entry where account_id = #{id} order by id</select>
  <select id="statements" resultMap="statement">select id from account order by id</select>
  <select id="lazyStatements" resultMap="lazyStatement">select id from account order by id</select>
  <select id="lockedNumbers" resultType="string">
    select concat(repeat('x', 500), if(seq &lt; 300, 0, (select balance from account where id = cast(seq as signed) - 299 for update)))
    from json_table(concat('[0', repeat(',0', 299), ']'), '$[*]' columns (seq for ordinality)) numbers
  </select>
  <select id="numbers" resultType="int">
    select seq from json_table(concat('[0', repeat(',0', 999999), ']'), '$[*]' columns (seq for ordinality)) numbers
  </select>
  <select id="sleep" resultType="int">select count(*) from account where sleep(#{seconds}) = 0 and id = 1</select>
  <select id="sleepTooLong" resultType="int" timeout="1">select count(*) from account where sleep(60) = 0</select>
  <select id="sleepers" resultType="int">
    select count(*) from information_schema.processlist where db = database() and state = 'User sleep'
  </select>
  <select id="emptyByMistake">update account set balance = 0</select>
  <select id="split" statementType="CALLABLE" resultType="string">
    {call split(#{total}, #{half, mode=OUT, jdbcType=INTEGER}, #{calls, mode=INOUT, jdbcType=INTEGER})}
  </select>

  <insert id="open" useGeneratedKeys="true" keyProperty="id">insert into account (name) values (#{name})</insert>
  <insert id="openWithId" useGeneratedKeys="true" keyProperty="id">
    insert into account (id, name) values (#{id}, #{name})
  </insert>
  <insert id="openAll" useGeneratedKeys="true" keyProperty="rows.id">
    insert into account (name) values <foreach collection="rows" item="row" separator=",">(#{row.name})</foreach>
  </insert>
  <insert id="openAllUnnamed" useGeneratedKeys="true" keyProperty="id">
    insert into account (name) values <foreach collection="rows" item="row" separator=",">(#{row.name})</foreach>
  </insert>
  <insert id="openNamed" useGeneratedKeys="true" keyProperty="rows.id">
    insert into account (name) values
    <foreach collection="rows" item="row" separator=","><if test="row.name != null">(#{row.name})</if></foreach>
  </insert>
  <insert id="offerAll" useGeneratedKeys="true" keyProperty="rows.id">
    insert <if test="_databaseId == 'sqlite'">or</if> ignore into account (name) values
    <foreach collection="rows" item="row" separator=",">(#{row.name})</foreach>
  </insert>
  <insert id="openThenAsk">
    insert into account (name) values (#{name})
    <selectKey keyProperty="id" resultType="int" databaseId="mysql">select last_insert_id()</selectKey>
    <selectKey keyProperty="id" resultType="int" databaseId="sqlite">select last_insert_rowid()</selectKey>
  </insert>
  <insert id="record">insert into entry (account_id, amount) values (#{accountId}, #{amount})</insert>
  <update id="add">update account set balance = balance + #{amount} where name = #{name}</update>
  <update id="createTable">create table extra (id int)</update>
  <update id="createSplit">
    create procedure split(in total int, out half int, inout calls int)
    begin set half = total div 2; set calls = calls + 1; select name from account order by id; end
  </update>
</mapper>
