import { resultMapOf, type LinkedMappers, type Statement } from '@tybatis/mapper/tooling';
import type { TriedStatement } from '../trials/try-statements.js';
import { layoutsOf, layoutsOrExpected } from '../trials/layouts.js';
import { parameterType } from './parameter-type.js';
import { readParameters } from './read-parameters.js';
import { resultType, type Declarations } from './result-type.js';
import { named, orNull, print, stringLiteral, type TsType } from './ts-type.js';
import type { ValueTypes } from './value-types.js';

export const typesHeader = '// Written by `tybatis types` from the mappers and the schema. Do not edit it.';

/** Each is written only into a file that uses it. */
const helpers = new Map(
  Object.entries({
    Lazy: "import type { Lazy } from 'tybatis';",
    RawSql: "import type { RawSql } from 'tybatis';",
    SqlValue: 'type SqlValue = string | number | bigint | boolean | Date | Uint8Array | null;',
    NoParameters: 'type NoParameters = Record<string, never> | null | undefined;',
    Entries: 'type Entries<Value> = Readonly<Record<string, Value>> | ReadonlyMap<string, Value>;',
    OtherText: "/** A discriminator's value that no case names. */\ndeclare enum OtherText {\n  Other = '(other)',\n}",
    OtherNumber: "/** A discriminator's value that no case names. */\ndeclare enum OtherNumber {\n  Other = -0.5,\n}",
  }),
);

/** `shop.UserMapper.by-id` gives `UserMapperById`. */
function typeNameOf(id: string): string {
  const words =
    id
      .split('.')
      .slice(-2)
      .join(' ')
      .match(/[\p{L}\p{Nd}]+/gu) ?? [];
  const name = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
  return /^\p{L}/u.test(name) ? name : `_${name}`;
}

class TypesFile implements Declarations {
  readonly #declarations = new Map<string, string>();
  readonly #results = new Map<Statement, TsType>();

  constructor(
    readonly tried: ReadonlyMap<Statement, TriedStatement>,
    readonly values: ValueTypes,
  ) {}

  reserve({ id }: { readonly id: string }, suffix = 'Object'): { type: TsType; declare(type: TsType): void } {
    const wanted = typeNameOf(id) + suffix;
    let name = wanted;
    for (let count = 2; this.#declarations.has(name); count += 1) name = `${wanted}${count}`;
    this.#declarations.set(name, '');
    return {
      type: named(name),
      declare: (type) => this.#declarations.set(name, `export type ${name} = ${print(type)};`),
    };
  }

  resultOf(statement: Statement): TsType {
    const known = this.#results.get(statement);
    if (known) return known;
    const reserved = this.reserve(statement, 'Result');
    this.#results.set(statement, reserved.type);
    reserved.declare(this.#resultType(statement));
    return reserved.type;
  }

  entry(statement: Statement): string {
    const params = this.reserve(statement, 'Params');
    // The argument of a table method is not what its SQL reads, and `tableMethods` types it.
    const isProvided = typeof statement.body === 'function' || statement.tableMethod !== undefined;
    params.declare(isProvided ? named('unknown') : parameterType(readParameters(statement, this.tried, this.values)));
    const result = statement.kind === 'select' ? print(this.resultOf(statement)) : 'number';
    return `  ${stringLiteral(statement.id)}: { kind: '${statement.kind}'; params: ${print(params.type)}; result: ${result} };\n`;
  }

  text(statements: readonly Statement[]): string {
    const entries = statements.map((statement) => this.entry(statement)).join('');
    const declarations = [...this.#declarations.values()];
    const isUsed = (name: string): boolean =>
      declarations.some((text) => new RegExp(`[ (<]${name}\\b(?!\\??:)`).test(text));
    const used = [...helpers].filter(([name]) => isUsed(name)).map(([, text]) => text);
    return `${[typesHeader, ...used, `export interface Statements {\n${entries}}`, ...declarations].join('\n\n')}\n`;
  }

  #resultType(statement: Statement): TsType {
    const tried = this.tried.get(statement);
    const resultMap = resultMapOf(statement);
    if (!tried || (statement.resultMaps.length > 1 && statement.resultSets.length === 0)) return named('unknown');
    const declared = this.values.env.types.resultType(resultMap.type);
    if (declared.kind !== 'object' && layoutsOf(tried).length === 0) return orNull(this.values.read(declared, {}));
    return resultType(resultMap, layoutsOrExpected(tried), this);
  }
}

/** The same mappers and schema always give the same text. */
export function typesText(
  mappers: LinkedMappers,
  tried: ReadonlyMap<Statement, TriedStatement>,
  values: ValueTypes,
): string {
  const statements = [...new Set(mappers.statements.values())].sort((a, b) => (a.id < b.id ? -1 : 1));
  return new TypesFile(tried, values).text(statements);
}

/** The namespaces that a types file covers, or undefined if the command did not write it. */
export function namespacesIn(text: string): string[] | undefined {
  if (!text.startsWith(typesHeader)) return undefined;
  return Array.from(text.matchAll(/^\s*['"](.*)\.[^.\n]*['"]: \{\s*kind:/gm), ([, namespace = '']) => namespace);
}
