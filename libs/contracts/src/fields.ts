import { Type, type Static, type TObject, type TObjectOptions, type TProperties, type TSchema } from 'typebox';
import type { TEnum, TString, TUnsafe } from 'typebox';

export const Id = Type.Integer({ minimum: 1, maximum: Number.MAX_SAFE_INTEGER });

export const Timestamp = Type.Unsafe<Date | string>({ type: 'string', format: 'date-time' });

export const NoContent = Type.Unsafe<undefined>({ type: 'null', description: 'Done' });

/**
 * Input, in which an unknown field is a mistake. As a body it takes a `title`, which names it in the OpenAPI document,
 * and `examples` with one entry, which the API page fills in.
 */
export function strictObject<Properties extends TProperties>(
  properties: Properties,
  options?: TObjectOptions,
): TObject<Properties> {
  return Type.Object(properties, { ...options, additionalProperties: false });
}

/** What a change answers with. A caller who may not read the resource gets only its id and the fields that they sent. */
export function afterChange<Resource extends TObject>(
  resource: Resource,
  title: string,
): TUnsafe<Partial<Static<Resource>> & { id: number }> {
  const description = 'Whole, unless you may not read it: then it has only the id and the fields that you sent';
  return Type.Unsafe({ type: 'object', required: ['id'], properties: resource.properties, title, description });
}

export const IdParams = strictObject({ id: Id });

/** A list of types rather than `anyOf`, which would be validated anew at every serialisation. */
export function nullable<Schema extends TSchema & { type: string }>(schema: Schema): TUnsafe<Static<Schema> | null> {
  return Type.Unsafe<Static<Schema> | null>({ ...schema, type: [schema.type, 'null'] });
}

export function choiceOf<const Choices extends string[]>(
  choices: readonly [...Choices],
  options?: { title: string },
): TEnum<Choices> {
  return Type.Enum(choices, { ...options, type: 'string' });
}

/** One line that is not blank. The length counts code points, as MySQL does. */
export function nameOfLength(maxLength: number): TString {
  const pattern = '^(?=.*\\S)[^\\x00-\\x1f\\x7f-\\x9f\\u2028\\u2029]+$';
  const description = `One line of 1 to ${maxLength} characters that is not blank`;
  return Type.String({ minLength: 1, maxLength, pattern, description });
}
