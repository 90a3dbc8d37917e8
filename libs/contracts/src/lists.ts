import type { PageRequest } from 'tybatis';
import { Type, type TArray, type TEnum, type TObject, type TOptional, type TSchema, type TUnsafe } from 'typebox';
import { choiceOf, Id } from './fields.js';

const defaultPageSize = 20;
export const maxPageSize = 200;

/** The query fields of every list. */
export const paging = {
  page: Type.Optional(Type.Integer({ minimum: 1, maximum: 1_000_000_000, default: 1 })),
  pageSize: Type.Optional(Type.Integer({ minimum: 1, maximum: maxPageSize, default: defaultPageSize })),
};

export function pageOf({ page = 1, pageSize = defaultPageSize }: Partial<PageRequest>): PageRequest {
  return { page, pageSize };
}

export const IdList = Type.Array(Id, { minItems: 1, maxItems: 500, description: 'Comma-separated' });

export const SearchText = Type.Optional(
  Type.String({ maxLength: 254, description: 'Plain text to find anywhere in it, whatever the case' }),
);

export function sortBy<const Field extends string>(...fields: Field[]): TOptional<TUnsafe<Field | `-${Field}`>> {
  const description = 'A leading `-` reverses the order. Ties are ordered by id.';
  const choices = fields.flatMap((field) => [field, `-${field}`]);
  return Type.Optional(Type.Unsafe<Field | `-${Field}`>({ type: 'string', enum: choices, description }));
}

export function includeOf<const Parts extends string[]>(...parts: Parts): TOptional<TArray<TEnum<Parts>>> {
  return Type.Optional(Type.Array(choiceOf<Parts>(parts), { description: 'Comma-separated' }));
}

export const Unavailable = Type.Optional(
  Type.Array(Type.String(), { description: 'The included parts that are missing because their service is away' }),
);

const pageFields = { total: Type.Integer(), page: Type.Integer(), pageSize: Type.Integer(), unavailable: Unavailable };

/** A page of a list. A page of the resource with the title `User` has the title `UserPage`. */
export function listSchema<Item extends TSchema>(item: Item): TObject<{ items: TArray<Item> } & typeof pageFields> {
  const { title } = item as { title?: string };
  return Type.Object({ items: Type.Array(item), ...pageFields }, title === undefined ? {} : { title: `${title}Page` });
}

export const maxIncludedRows = 10_000;

/** How many children each parent may bring along, so that no `?include=` grows without bound. */
export function includeLimit(parentCount: number): number {
  return Math.min(1000, Math.floor(maxIncludedRows / parentCount));
}
