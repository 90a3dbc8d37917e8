import { defineMapper, insert, remove, selectList, selectMap, selectOne, update } from 'tybatis';

/** Not cached: tokens and the rules on changes are decided from these. */
export const grantMapper = defineMapper(
  'grants',
  {
    /** Holds a row lock until the transaction ends. */
    takeTurn: update('update change_lock set changes = changes + 1 where id = 1'),

    privilegesOf: selectList(
      `<script>
        select distinct ur.user_id, p.privilege
        from user_roles ur
        join role_privileges p on p.role_id = ur.role_id
        where ur.user_id in <include refid="userIds"/>
        order by p.privilege
      </script>`,
      {
        results: [
          { property: 'userId', column: 'user_id', id: true },
          { property: 'privileges', many: { resultMap: 'roles.privilege' } },
        ],
      },
    ),

    /** The first holders of each role. */
    holdersOf: selectMap(
      `<script>
        <foreach collection="roleIds" item="roleId" separator="union all">
          select role_id, user_id, (select count(*) from user_roles where role_id = #{roleId}) as user_count
          from (
            select role_id, user_id from user_roles where role_id = #{roleId} order by user_id limit #{limit}
          ) first_holders
        </foreach>
        order by user_id
      </script>`,
      {
        mapKey: 'roleId',
        results: [
          { property: 'roleId', column: 'role_id', id: true },
          { property: 'userCount', column: 'user_count' },
          { property: 'userIds', many: { resultMap: { type: 'long', results: [{ column: 'user_id' }] } } },
        ],
      },
    ),

    /** Looks only among those who may write roles, who are few however many users there are. */
    holdersOfAll: selectList(
      `<script>
        select candidate.user_id
        from role_privileges writing
        join user_roles candidate on candidate.role_id = writing.role_id
        where writing.privilege = 'roles:write'
        and (
          select count(distinct p.privilege)
          from user_roles ur
          join role_privileges p on p.role_id = ur.role_id
          where ur.user_id = candidate.user_id and p.privilege in <include refid="privileges"/>
        ) = #{count}
        <if test="limit != null">limit #{limit}</if>
      </script>`,
      { resultType: 'long' },
    ),

    rolesWithAll: selectList(
      `<script>
        select role_id from role_privileges where privilege in <include refid="privileges"/>
        group by role_id having count(*) = #{count}
      </script>`,
      { resultType: 'long' },
    ),

    privilegesInUse: selectList('select distinct privilege from role_privileges', { resultType: 'string' }),

    insertIfAbsent: insert(`
      insert into user_roles (role_id, user_id)
      select r.id, #{userId}
      from roles r
      left join user_roles ur on ur.role_id = r.id and ur.user_id = #{userId}
      where r.id = #{roleId} and ur.user_id is null`),

    delete: remove('delete from user_roles where role_id = #{roleId} and user_id = #{userId}'),

    deleteOfUsers: remove('<script>delete from user_roles where user_id in <include refid="userIds"/></script>'),

    changeCount: selectOne('select changes from change_lock where id = 1', { resultType: 'long' }),
  },
  {
    fragments: {
      privileges: `<script>
        <foreach collection="privileges" item="privilege" open="(" separator="," close=")">#{privilege}</foreach>
      </script>`,
      userIds: `<script>
        <foreach collection="userIds" item="userId" open="(" separator="," close=")">#{userId}</foreach>
      </script>`,
    },
  },
);
