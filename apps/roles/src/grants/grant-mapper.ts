import { defineMapper, insert, remove, selectList, selectMap, selectOne, update } from 'tybatis';
import type * as Sql from '../generated/statements.js';

/** Not cached: tokens and the rules on changes are decided from these. */
export const grantMapper = defineMapper(
  'grants',
  {
    /** Holds a row lock until the transaction ends. */
    takeTurn: update<Sql.GrantsTakeTurnParams>('update change_lock set changes = changes + 1 where id = 1'),

    privilegesOf: selectList<Sql.GrantsPrivilegesOfParams, Sql.GrantsPrivilegesOfResult>(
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
    holdersOf: selectMap<Sql.GrantsHoldersOfParams, Sql.GrantsHoldersOfResult, number>(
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
    holdersOfAll: selectList<Sql.GrantsHoldersOfAllParams, Sql.GrantsHoldersOfAllResult>(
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

    rolesWithAll: selectList<Sql.GrantsRolesWithAllParams, Sql.GrantsRolesWithAllResult>(
      `<script>
        select role_id from role_privileges where privilege in <include refid="privileges"/>
        group by role_id having count(*) = #{count}
      </script>`,
      { resultType: 'long' },
    ),

    privilegesInUse: selectList<Sql.GrantsPrivilegesInUseParams, Sql.GrantsPrivilegesInUseResult>(
      'select distinct privilege from role_privileges',
      { resultType: 'string' },
    ),

    insertIfAbsent: insert<Sql.GrantsInsertIfAbsentParams>(`
      insert into user_roles (role_id, user_id)
      select r.id, #{userId}
      from roles r
      left join user_roles ur on ur.role_id = r.id and ur.user_id = #{userId}
      where r.id = #{roleId} and ur.user_id is null`),

    delete: remove<Sql.GrantsDeleteParams>('delete from user_roles where role_id = #{roleId} and user_id = #{userId}'),

    deleteOfUsers: remove<Sql.GrantsDeleteOfUsersParams>(
      '<script>delete from user_roles where user_id in <include refid="userIds"/></script>',
    ),

    changeCount: selectOne<Sql.GrantsChangeCountParams, Sql.GrantsChangeCountResult>(
      'select changes from change_lock where id = 1',
      { resultType: 'long' },
    ),

    countRetired: selectOne<Sql.GrantsCountRetiredParams, Sql.GrantsCountRetiredResult>(
      `<script>
        select count(*) from retired_users
        where user_id in <include refid="userIds"/> and retired_in_change >= #{fromChange}
      </script>`,
      { resultType: 'long' },
    ),

    insertRetired: insert<Sql.GrantsInsertRetiredParams>(
      `<script>
        insert into retired_users (user_id, retired_in_change) values
        <foreach collection="userIds" item="userId" separator=",">(#{userId}, #{change})</foreach>
      </script>`,
    ),

    deleteRetired: remove<Sql.GrantsDeleteRetiredParams>(
      '<script>delete from retired_users where user_id in <include refid="userIds"/></script>',
    ),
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
