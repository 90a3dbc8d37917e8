import { TybatisError, type SqlValue, type TypeDescription, type TypeHandler } from 'tybatis';

/** Java's long: a number while that is exact, and a string of digits beyond 2^53. */
export type Long = number | string;

/** For each field of a model, the type that says how it is read and written. */
export type JavaTypes = Readonly<Record<string, string>>;

type Model = (new () => object) & { readonly javaTypes: JavaTypes; readonly constructorArgs?: readonly string[] };

/** The error of Java code that has no TypeScript yet. NOT-MOVED.md has the same words. */
export function notMoved(words: string): TybatisError {
  return new TybatisError('NOT_REGISTERED', words);
}

/** Registers the models and enums among the classes by their Java names. */
export function aliasesOf(classes: Readonly<Record<string, object>>): Record<string, TypeDescription> {
  const entries = Object.entries(classes).flatMap(([name, type]): [string, TypeDescription][] => {
    if (typeof type !== 'function') return [[name, { enum: type as Readonly<Record<string, unknown>> }]];
    if (!('javaTypes' in type)) return [];
    const model = type as Model;
    const { constructorArgs } = Object.hasOwn(model, 'constructorArgs') ? model : { constructorArgs: undefined };
    return [[name, { class: model, fields: model.javaTypes, ...(constructorArgs && { constructorArgs }) }]];
  });
  return Object.fromEntries(entries);
}

/** Stands in for a handler written in Java, so that no value goes past it unconverted. */
export function unmovedHandler(words: string): TypeHandler {
  const refuse = (): never => {
    throw notMoved(words);
  };
  return { toSql: refuse, fromSql: refuse };
}

/** For an enum whose members are the values that the database holds. Any other value is refused. */
export function storedEnum(members: Readonly<Record<string, SqlValue>>): TypeHandler<SqlValue> {
  const byText = new Map(Object.values(members).map((value) => [String(value), value]));
  const memberOf = (value: SqlValue, code: 'INVALID_PARAMETER' | 'MAPPING_FAILED'): SqlValue => {
    const member = byText.get(String(value));
    if (member !== undefined) return member;
    throw new TybatisError(code, `the value is none of the enum's ${Object.keys(members).join(', ')}`);
  };
  return {
    toSql: (value) => memberOf(value, 'INVALID_PARAMETER'),
    fromSql: (value) => memberOf(value, 'MAPPING_FAILED'),
  };
}

/** As Java's trim(), which leaves wide and non-breaking spaces. */
function trim(value: SqlValue): string {
  const text = value instanceof Uint8Array ? new TextDecoder().decode(value) : String(value);
  let [start, end] = [0, text.length];
  while (start < end && text.charAt(start) <= ' ') start += 1;
  while (end > start && text.charAt(end - 1) <= ' ') end -= 1;
  return text.slice(start, end);
}

/** For a field whose Java setter trimmed the text. */
export const trimmedString: TypeHandler<string> = { toSql: trim, fromSql: trim };
