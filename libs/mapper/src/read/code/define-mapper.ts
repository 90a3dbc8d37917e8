import { callerLocation } from './caller-location.js';
import type { MapperDeclaration, MapperMethod } from './code-mapper.js';
import type { MapperOptions } from './statement-options.js';

/**
 * A mapper in code. List it in the factory's `mappers`, and call it through `getMapper`.
 * A method without type arguments takes its types from the factory's `Statements`, which `tybatis types` writes.
 *
 * @example
 * const members = defineMapper('members', { byId: selectOne('select * from member where id = #{id}') });
 * const db = await createSessionFactory<Statements>({ dataSource, mappers: [members] });
 * await db.getMapper(members).byId({ id: 1 });
 */
export function defineMapper<
  Methods extends { readonly [Name in keyof Methods]: MapperMethod },
  Namespace extends string = string,
>(namespace: Namespace, methods: Methods, options: MapperOptions = {}): MapperDeclaration<Methods, Namespace> {
  return { namespace, methods, options, location: callerLocation(defineMapper) };
}
