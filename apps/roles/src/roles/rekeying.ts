import { rekeyNames } from '@tybatis/service-kit';
import type { Logger } from 'pino';
import { defineMapper, remove, selectList, update } from 'tybatis';
import type { RolesDatabase } from '../database.js';

export const rekeyingMapper = defineMapper('rekeying', {
  after: selectList(`
    select r.id, r.name
    from roles_to_rekey listed
    join roles r on r.id = listed.id
    where listed.id > #{id}
    order by listed.id limit 1000`),

  setKey: update('update roles set name_key = #{key} where id = #{id} and name = #{name}'),

  settle: remove(
    `<script>
      delete from roles_to_rekey where id in
      <foreach collection="ids" item="id" open="(" separator="," close=")">#{id}</foreach>
    </script>`,
  ),
});

/** Brings the keys of role names up to date. */
export function rekeyRoles(db: RolesDatabase, log: Logger): Promise<void> {
  const mapper = db.getMapper(rekeyingMapper);
  return rekeyNames(
    db,
    {
      resource: 'role',
      after: (id) => mapper.after({ id }, { primary: true }),
      setKey: (row) => mapper.setKey(row),
      settle: (ids) => mapper.settle({ ids }),
    },
    log,
  );
}
