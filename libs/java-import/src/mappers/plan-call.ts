import type { Application } from '../application.js';
import { annotationOf, lastName } from '../java/syntax.js';
import { objectType, type Type } from '../java/type-index.js';
import { isPrimitive, shapeOf } from '../models/value-types.js';
import { pageOf, planArguments, type Arguments } from './plan-arguments.js';
import type { Call, Signature } from './plan.js';
import { AnnotationReader, NotMovable, withoutUndefined } from './read-annotations.js';
import type { Verb } from './xml-mappers.js';

/** The statement that a method runs, unless its own annotations give one. */
export interface Target {
  readonly verb: Verb;
  readonly text: string;
  /** Its id, where that is not the method's name in the mapper's own namespace. */
  readonly statement: string | undefined;
}

type Result = Pick<Call, 'declarer' | 'row' | 'key' | 'adapter'> & { readonly mapKey?: string };

function planSelect(
  app: Application,
  { method, owner, returns }: Signature,
  { mode, handled }: Arguments,
  text: string,
): Result {
  const { index } = app;
  const shape = shapeOf(index, returns);
  const name = returns.source ? '' : lastName(returns.name);
  const [first = objectType] = returns.args;
  const row = shape.kind === 'list' ? shape.item : pageOf(index, returns)?.args[0];
  if (mode === 'cursor') return { declarer: 'selectCursor', row: handled ?? objectType };
  if (mode === 'page' && (row ?? pageOf(index, returns))) return { declarer: 'selectPage', row: row ?? objectType };
  if (mode === 'page') throw new NotMovable('takes a page but gives no list. Declare it with selectPage.');
  if (name === 'Cursor') return { declarer: 'selectCursor', row: first };
  if (name === 'Optional') return { declarer: 'selectOne', row: first };
  if (name === 'void') return { declarer: 'selectList', row: objectType };
  if (shape.kind === 'list')
    return { declarer: 'selectList', row, adapter: name.endsWith('Set') ? 'distinct' : undefined };
  const mapKey = new AnnotationReader(index, owner).text(annotationOf(method, 'MapKey')?.values.value);
  if (shape.kind === 'map' && mapKey !== undefined) {
    // Java checks no type argument here, and many a Map<String, Object> holds rows.
    return { declarer: 'selectMap', row: shape.item, key: shape.key, mapKey };
  }
  const isCount = /^long$/i.test(name) && /^(?:<[^>]*>)?\s*select\s+count\s*\(/i.test(text);
  const value: Type = isCount ? { name: 'int', args: [] } : returns;
  return { declarer: 'selectOne', row: value, adapter: isPrimitive(returns) ? 'notNull' : undefined };
}

function planOrThrow(app: Application, signature: Signature, target: Target | undefined): Call {
  const reader = new AnnotationReader(app.index, signature.owner);
  const own = target ? undefined : reader.statement(signature);
  const verb = target?.verb ?? own?.verb;
  if (verb === undefined && annotationOf(signature.method, 'Flush'))
    throw new NotMovable("flushes a batch. Call the session's flushStatements instead.");
  if (verb === undefined)
    throw new NotMovable(
      'has no statement in the XML that is loaded, and no SQL in an annotation. Write its SQL, or remove it.',
    );
  const text = target?.text ?? [own?.sql, ...Object.values(own?.byDatabaseId ?? {})].join('\n');
  const given = planArguments(app, signature, text);
  const { mapKey, ...result }: Result =
    verb === 'select'
      ? planSelect(app, signature, given, text)
      : {
          declarer: verb === 'delete' ? 'remove' : verb,
          adapter: /^boolean$/i.test(lastName(signature.returns.name)) ? 'asBoolean' : undefined,
        };
  const declaredRow = result.declarer === 'selectOne' && result.row?.name === 'int' ? signature.returns : result.row;
  const mapping = own && declaredRow ? reader.results(signature, declaredRow) : undefined;
  const options = withoutUndefined({
    statement: target?.statement,
    params: given.params,
    mapKey,
    ...mapping?.options,
    ...(own && { ...reader.options(signature, verb), byDatabaseId: own.byDatabaseId }),
  });
  return {
    ...result,
    sql: own?.sql,
    options,
    resultMaps: mapping?.resultMaps,
    args: given.args,
    hasListNames: given.hasListNames,
  };
}

/** The call, or why there is none. */
export function planCall(app: Application, signature: Signature, target: Target | undefined): Call | string {
  try {
    return planOrThrow(app, signature, target);
  } catch (error) {
    if (error instanceof NotMovable) return error.message;
    throw error;
  }
}
