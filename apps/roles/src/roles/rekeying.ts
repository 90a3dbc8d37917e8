import { rekeyNames } from '@tybatis/service-kit';
import type { Logger } from 'pino';
import { defineMapper, remove, selectList, update, type AnySessionFactory } from 'tybatis';
import type * as Sql from '../generated/statements.js';

export const rekeyingMapper = defineMapper('rekeying', {
  after: selectList<Sql.RekeyingAfterParams, Sql.RekeyingAfterResult>(`
    select r.id, r.name
    from roles_to_rekey listed
    join roles r on r.id = listed.id
    where listed.id > #{id}
    order by listed.id limit 1000`),

  setKey: update<Sql.RekeyingSetKeyParams>('update roles set name_key = #{key} where id = #{id} and name = #{name}'),

  settle: remove<Sql.RekeyingSettleParams>(
    `<script>
      delete from roles_to_rekey where id in
      <foreach collection="ids" item="id" open="(" separator="," close=")">#{id}</foreach>
    </script>`,
  ),
});

/** Brings the keys of role names up to date. */
export function rekeyRoles(db: AnySessionFactory, log: Logger): Promise<void> {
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
