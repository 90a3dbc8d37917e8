// Only compiled: methods without type arguments take their types from the factory's Statements.
import { createSessionFactory, defineMapper, insert, Mapper, remove, Select, selectCursor, selectList } from 'tybatis';
import { selectMap, selectOne, selectPage, update } from 'tybatis';
import type { AnySessionFactory, MapperOf, Page } from 'tybatis';

type Equal<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
const typeOf = <Actual>(_value: Actual) => ({ is: <Wanted>(_same: Equal<Actual, Wanted>) => undefined });

interface Member {
  id: number;
  name: string;
}
interface MemberSelect<Params> {
  kind: 'select';
  params: Params;
  result: Member;
}
interface Statements {
  'members.byId': MemberSelect<{ id: number } | number>;
  'members.named': MemberSelect<{ name: string }>;
  'members.search': MemberSelect<{ name?: string } | undefined>;
  'members.all': MemberSelect<undefined>;
  'members.byName': MemberSelect<undefined>;
  'members.own': MemberSelect<{ id: number }>;
  'members.provided': MemberSelect<unknown>;
  'members.add': { kind: 'insert'; params: { id?: number; name: string }; result: number };
  'members.rename': { kind: 'update'; params: { id: number; name: string }; result: number };
  'members.drop': { kind: 'delete'; params: { param1: number } | number; result: number };
}

const methods = {
  byId: selectOne(),
  named: selectList('select * from member where name = #{name}', { timeout: 1 }),
  search: selectPage(),
  all: selectCursor(),
  byName: selectMap('select * from member', { mapKey: 'name' }),
  own: selectOne<unknown>(),
  provided: selectOne((params) => `select ${typeof params}`),
  unlisted: selectOne(),
  add: insert('insert into member (name) values (#{name})', { keyProperty: 'id' }),
  rename: update('update member set name = #{name} where id = #{id}', { params: ['id', 'name'] }),
  drop: remove({ params: 1 }),
};
const members = defineMapper('members', methods);
const db = await createSessionFactory<Statements>({ mappers: [members] });
const mapper = db.getMapper(members);

typeOf(await mapper.byId({ id: 1 })).is<Member | null>(true);
typeOf(await mapper.byId(1, { primary: true })).is<Member | null>(true);
typeOf(await mapper.named({ name: 'ann' })).is<Member[]>(true);
typeOf(await mapper.search({}, { page: 1, pageSize: 5 })).is<Page<Member>>(true);
typeOf(mapper.all()).is<AsyncIterableIterator<Member>>(true);
typeOf(await mapper.byName()).is<Map<string, Member>>(true);
typeOf(await mapper.provided()).is<Member | null>(true);
typeOf(await mapper.add({ name: 'ann' })).is<number>(true);
typeOf(await mapper.rename(1, 'bob', { timeout: 1 })).is<number>(true);
typeOf(await mapper.drop(1)).is<number>(true);
typeOf(await db.openSession().getMapper(members).byId(1)).is<Member | null>(true);
typeOf(await db.getMapper(defineMapper('members', { byId: selectOne() })).byId(1)).is<Member | null>(true);

// @ts-expect-error the parameter is missing
await mapper.byId();
// @ts-expect-error the id is a number
await mapper.byId({ id: 'one' });
// @ts-expect-error there is no such parameter
await mapper.search({ nmae: 'ann' }, { page: 1, pageSize: 5 });
// @ts-expect-error there is no such property
void (await mapper.byId(1))?.nmae;
// @ts-expect-error the name is missing
await db.openSession().getMapper(members).add({});
// @ts-expect-error the arguments are swapped
await mapper.rename('bob', 1);
// @ts-expect-error the id is a number
await mapper.drop('one');
// @ts-expect-error there is no such option
selectOne('select 1', { timeuot: 1 });
// @ts-expect-error there is no such option
selectOne('select 1', { timeout: 1, useCahce: false });

// Type arguments win, and what Statements does not know stays as it is without them.
typeOf(await mapper.own('anything')).is<unknown>(true);
typeOf(await mapper.unlisted('anything')).is<unknown>(true);
typeOf(await db.getMapper(defineMapper(String('members'), methods)).byId('anything')).is<unknown>(true);

// What was written without these types still compiles.
export const plain: MapperOf<typeof members> = mapper;
export const typed: MapperOf<typeof members, Statements> = mapper;
export const twin: typeof members = defineMapper('others', methods);
export const anyFactory: AnySessionFactory = db;
typeOf(await anyFactory.getMapper(members).byId('anything')).is<unknown>(true);

@Mapper('members')
class MemberMapper {
  static readonly namespace = 'members';

  @Select('select * from member where id = #{id}')
  byId = selectOne();
}
typeOf(await db.getMapper(MemberMapper).byId(1)).is<Member | null>(true);
// @ts-expect-error the id is a number
await db.getMapper(MemberMapper).byId('one');
