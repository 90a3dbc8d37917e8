import {
  CacheNamespace,
  CacheNamespaceRef,
  createSessionFactory,
  Delete,
  DeleteProvider,
  insert,
  Insert,
  InsertProvider,
  MapKey,
  Mapper,
  Options,
  remove,
  ResultMap,
  Results,
  Select,
  SelectKey,
  selectList,
  selectMap,
  selectOne,
  SelectProvider,
  update,
  Update,
  UpdateProvider,
} from 'tybatis';
import { expect, test } from 'vitest';
import { folderWith } from '../load/mapper-files.js';
import { engines, openBank } from '../support/bank.js';

@Mapper('accounts')
@CacheNamespace({ size: 10 })
class Accounts {
  @Select('select id, name from account where id = #{id}')
  @Results(
    [
      { property: 'id', column: 'id', id: true },
      { property: 'owner', column: 'name' },
      { property: 'amounts', column: 'id', many: { select: 'entries.amountsOf' } },
    ],
    { id: 'account' },
  )
  byId = selectOne();

  @MapKey('owner')
  @ResultMap('account')
  @Select(['<script>select id, name from account', '<if test="from != null">where id >= #{from}</if></script>'])
  byOwner = selectMap({ params: ['from'] });

  @Insert('insert into account (name) values (#{name})')
  @Options({ useGeneratedKeys: true, keyProperty: 'id' })
  add = insert();

  @Insert('insert into account (id, name) values (#{id}, #{name})')
  @SelectKey({ statement: 'select 40', keyProperty: 'id', before: true, resultType: 'int' })
  addNumbered = insert();

  @Update('update account set name = #{name} where id = #{id}') rename = update();
  @Delete('delete from account where id = #{id}') drop = remove();

  @Select("select 'mysql'")
  @Select("select 'sqlite'", { databaseId: 'sqlite' })
  @Options({ resultType: 'string' })
  engine = selectOne();

  fromXml = selectOne();
}

@CacheNamespaceRef(Accounts)
@Mapper('entries')
class Entries {
  @SelectProvider(() => 'select amount from entry where account_id = #{id} order by id')
  @Options({ resultType: 'int' })
  amountsOf = selectList();

  @InsertProvider(
    ({ amounts }) => `insert into entry (account_id, amount) values ${amounts.map((_, n) => `(1, #{amounts[${n}]})`)}`,
  )
  pay = insert();

  @UpdateProvider(() => 'update entry set amount = amount * 2') double = update();
  @DeleteProvider(() => 'delete from entry where amount > #{most}') trim = remove();
}

test.for(engines)('decorated classes work on %s', async (engine) => {
  const xml = '<mapper namespace="accounts"><select id="fromXml" resultMap="account">select 2 as id</select></mapper>';
  const { db, sent } = await openBank(engine, { mappers: [Accounts, Entries, folderWith({ 'a.xml': xml })] });
  const [accounts, entries] = [db.getMapper(Accounts), db.getMapper(Entries)];

  expect([await entries.pay({ amounts: [1, 2, 9] }), await entries.double(), await entries.trim(10)]).toEqual([
    3, 3, 1,
  ]);
  expect(await accounts.byId(1)).toEqual({ id: 1, owner: 'ann', amounts: [2, 4] });
  sent.length = 0;
  await accounts.byId(1);
  await entries.amountsOf(2);
  await entries.amountsOf(2);
  expect(sent).toEqual(['entries.amountsOf']);

  const [cy, di] = [{ name: 'cy' }, { name: 'di' }];
  await accounts.add(cy);
  await accounts.addNumbered(di);
  expect([cy.id, di.id]).toEqual([3, 40]);
  await accounts.rename({ id: 3, name: 'ed' });
  await accounts.drop(2);
  expect([...(await accounts.byOwner(2)).keys()].sort()).toEqual(['di', 'ed']);
  expect(await accounts.engine()).toBe(engine);
  expect(await accounts.fromXml()).toMatchObject({ id: 2, amounts: [] });
});

const misuses = {
  '@Select needs its field a set to selectOne()': () => {
    @Mapper('m')
    class M {
      @Select('select 1') a;
    }
    return M;
  },
  '@Select cannot go on a method of the kind insert': () => {
    @Mapper('m')
    class M {
      @Select('select 1') a = insert();
    }
    return M;
  },
  '@Select gives the method its SQL twice': () => {
    @Mapper('m')
    class M {
      @Select('select 1') a = selectOne('select 2');
    }
    return M;
  },
  '@Select is a decorator for a field': () => {
    class M {
      @Select('select 1') a() {}
    }
    return M;
  },
  'selectOne has no option "keyProperty"': () => {
    @Mapper('m')
    class M {
      @Select('select 1') @Options({ keyProperty: 'id' }) a = selectOne();
    }
    return M;
  },
  'a selects one column with no name': () => {
    @Mapper('m')
    class M {
      @Select('select count(*) from t') @Options({ resultType: 'int' }) value = selectOne();
      @Select('select count(*) total from t') row = selectOne();
      @Select('select count(*) from t where id = #{id}') a = selectOne();
    }
    return M;
  },
  '@Mapper needs a namespace': () => Mapper(class {}),
};

test.for(Object.entries(misuses))('%s', async ([message, declare]) => {
  await expect((async () => createSessionFactory({ mappers: [declare()] }))()).rejects.toThrow(message);
});
