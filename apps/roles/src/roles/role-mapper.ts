import { defineMapper, insert, remove, selectList, selectOne, selectPage, update } from 'tybatis';

const byId = `
  select r.id, r.name, r.description, p.privilege
  from roles r
  left join role_privileges p on p.role_id = r.id
  where r.id = #{id}
  order by p.privilege`;

/** Cached. A write in `grants` also drops the entries here that read its table. */
export const roleMapper = defineMapper(
  'roles',
  {
    byId: selectOne(byId, { resultMap: 'joinedRole' }),

    currentById: selectOne(byId, {
      resultMap: 'joinedRole',
      useCache: false,
    }),

    search: selectPage(
      `<script>
        select r.id, r.name, r.description
        from roles r
        <if test="_databaseId == 'mysql' and userId == null and sort in {'name', '-name'}">force index (roles_name)</if>
        <where>
          <if test="userId != null">r.id in (select role_id from user_roles where user_id = #{userId})</if>
          <if test="pattern != null">and r.name_key like #{pattern} escape '!'</if>
        </where>
        order by
        <choose>
          <when test="sort == 'name'">r.name_key</when>
          <when test="sort == '-name'">r.name_key desc</when>
          <when test="sort == '-id'">r.id desc</when>
          <otherwise>r.id</otherwise>
        </choose>
      </script>`,
      { resultMap: 'listedRole' },
    ),

    privilegesOf: selectList('select privilege from role_privileges where role_id = #{roleId} order by privilege', {
      resultType: 'string',
      useCache: false,
    }),

    // Many-to-many, three levels deep: users, their roles, and the privileges of those.
    ofUsers: selectList(
      `<script>
        select ur.user_id, r.id, r.name, r.description, p.privilege
        from user_roles ur
        join roles r on r.id = ur.role_id
        left join role_privileges p on p.role_id = r.id
        where ur.user_id in <include refid="grants.userIds"/>
        order by r.id, p.privilege
      </script>`,
      {
        results: [
          { property: 'userId', column: 'user_id', id: true },
          { property: 'roles', many: { resultMap: 'joinedRole' } },
        ],
      },
    ),

    insert: insert('insert into roles (name, name_key, description) values (#{name}, #{nameKey}, #{description})', {
      keyProperty: 'id',
    }),

    /** An unchanged name keeps its key, which may be an old one: see `rekeyNames`. */
    update: update(`
      update roles
      set name_key = case when name = #{name} then name_key else #{nameKey} end, name = #{name},
        description = #{description}
      where id = #{id}`),

    delete: remove('delete from roles where id = #{id}'),

    insertPrivileges: insert(
      `<script>
        insert into role_privileges (role_id, privilege) values
        <foreach collection="privileges" item="privilege" separator=",">(#{id}, #{privilege})</foreach>
      </script>`,
    ),

    deletePrivileges: remove('delete from role_privileges where role_id = #{id}'),
  },
  {
    cache: true,
    resultMaps: {
      privilege: { type: 'string', results: [{ column: 'privilege' }] },
      role: { results: [{ property: 'id', id: true }, { property: 'name' }, { property: 'description' }] },
      joinedRole: { extends: 'role', results: [{ property: 'privileges', many: { resultMap: 'privilege' } }] },
      // By nested select, so that a search counts and skips roles alone. It runs once for a page.
      listedRole: {
        extends: 'role',
        results: [{ property: 'privileges', column: 'id', many: { select: 'privilegesOf' } }],
      },
    },
  },
);
