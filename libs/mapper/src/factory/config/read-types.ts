import { TybatisError } from '../../base/tybatis-error.js';
import type { Settings } from '../../model/settings.js';
import { simpleName } from '../../model/values/name-table.js';
import {
  TypeRegistry,
  type TypeAliases,
  type TypeHandler,
  type TypeHandlers,
} from '../../model/values/type-registry.js';
import { required } from '../../read/xml/grammar.js';
import { entriesOf, type ConfigFile } from './config-file.js';

export interface Types {
  readonly typeAliases: TypeAliases;
  readonly typeHandlers: TypeHandlers;
}

/** Reading the type without its handler would give wrong values without a word. */
function missingHandler(reason: string): TypeHandler {
  const refuse = (): never => {
    throw new TybatisError('NOT_REGISTERED', reason);
  };
  return { toSql: refuse, fromSql: refuse };
}

/** The file's aliases and handlers, joined to the classes and handlers that the application gives for them. */
export function readTypes(config: ConfigFile, given: Types, settings: Settings): Types {
  const aliases = entriesOf(config, 'typeAliases', 'typeAlias').map((element) => {
    const type = required(element, 'type');
    return [element.attributes.alias ?? simpleName(type), type] as const;
  });
  const typeAliases = { ...Object.fromEntries(aliases), ...given.typeAliases };
  const registry = new TypeRegistry({ typeAliases, typeHandlers: given.typeHandlers, settings });

  const byJavaType = new Map<string, TypeHandler>();
  for (const element of entriesOf(config, 'typeHandlers', 'typeHandler')) {
    const { handler: typeHandler = '', javaType, jdbcType } = element.attributes;
    const type = registry.valueType({ typeHandler, javaType });
    if (type.kind === 'missing') config.ignored.add(`the type handler ${typeHandler}, which is not in typeHandlers`);
    if (javaType === undefined) continue;
    if (type.kind === 'handler') byJavaType.set(javaType, type.handler);
    else if (type.kind === 'missing' && jdbcType === undefined) byJavaType.set(javaType, missingHandler(type.reason));
  }
  for (const element of entriesOf(config, 'typeHandlers', 'package')) {
    config.ignored.add(`the type handler package ${required(element, 'name')}`);
  }
  return { typeAliases, typeHandlers: { ...Object.fromEntries(byJavaType), ...given.typeHandlers } };
}
