const java = (folder, name, text) => [
  `shop/src/main/java/com/acme/${folder}/${name}.java`,
  `package com.acme.${folder};\nimport java.util.*; import com.acme.model.*; import org.apache.ibatis.annotations.*;\n${text}`,
];

/** A small application with one of most things that an import meets. */
export const shop: Record<string, string> = Object.fromEntries([
  [
    'shop/src/main/resources/application.yml',
    `spring:
  profiles: { active: dev }
mybatis-plus:
  mapper-locations: classpath*:mapper/**/*.xml
  global-config.db-config.id-type: auto
---
spring:
  config.activate.on-profile: dev
  datasource:
    url: jdbc:mysql://db/shop?serverTimezone=GMT%2B8&allowMultiQueries=true&password=hunter2
    password: hunter2
`,
  ],
  ['shop/src/main/resources/application-prod.properties', 'mybatis-plus.configuration.call-setters-on-nulls=true\n'],
  java('model', 'Base', 'public class Base<K> { private K id; }'),
  java(
    'model',
    'Size',
    'public enum Size { SMALL(10), LARGE(20); @EnumValue final int code; Size(int c) { code = c; } }',
  ),
  java('model', 'Brief', 'public record Brief(String name, long stock) {}'),
  java(
    'model',
    'Pot',
    `/** A pot for plants. */
@TableName("pot") public class Pot extends Base<Long> {
  private String name;
  private boolean isGlazed;
  private Size size = Size.SMALL;
  private Integer stock;
  @Version private Integer version;
  @TableLogic private Integer deleted;
  @TableField(exist = false) private List<String> tags = new ArrayList<>();
  public void setName(String name) { this.name = name == null ? null : name.trim(); }
  public String getLabel() { return name + size; }
}`,
  ),
  java(
    'model',
    'PotExample',
    `public class PotExample {
  protected List<Criteria> oredCriteria;
  protected abstract static class GeneratedCriteria {
    public Criteria andNameEqualTo(String value) { addCriterion("\`name\` =", value, "name"); return (Criteria) this; }
  }
  public static class Criteria extends GeneratedCriteria {}
}`,
  ),
  java('mapper', 'Counting', 'public interface Counting<T> { long total(); default T any() { return null; } }'),
  java(
    'mapper',
    'PotMapper',
    `import com.baomidou.mybatisplus.core.mapper.BaseMapper;
public interface PotMapper extends BaseMapper<Pot>, Counting<Pot> {
  String FROM = " from pot ";
  List<Pot> byExample(PotExample example);
  Set<Size> sizes(List<Long> ids);
  @Update({"update pot set stock = #{n}", "where size = #{size}"}) boolean restock(Size size, @Param("n") int count);
  @Select("select name, stock" + FROM + "where id = #{id}") Optional<Brief> brief(long id);
  @MapKey("name") @Select("select id, name as title" + FROM) @Results(@Result(property = "name", column = "title"))
  Map<String, Pot> byName();
  @SelectProvider(type = Sql.class, method = "find") List<Pot> provided();
  int forgotten();
}`,
  ),
  [
    'shop/src/main/resources/mapper/Counting.xml',
    '<mapper namespace="com.acme.mapper.Counting"><select id="total" resultType="long">select count(*) from pot</select></mapper>',
  ],
  [
    'shop/src/main/resources/mapper/PotMapper.xml',
    `<mapper namespace="com.acme.mapper.PotMapper">
  <select id="byExample" resultType="Pot">select id, name from pot where
    <foreach collection="oredCriteria" item="group" separator="or">
      <foreach collection="group.criteria" item="c" separator="and">\${c.condition} #{c.value}</foreach>
    </foreach>
  </select>
  <select id="sizes" resultType="com.acme.model.Size">select size from pot where id in
    <foreach collection="ids" item="id" open="(" separator="," close=")">#{id}</foreach>
  </select>
</mapper>`,
  ],
]);
