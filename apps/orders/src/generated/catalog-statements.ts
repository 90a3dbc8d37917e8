// Written by `tybatis types` from the mappers and the schema. Do not edit it.

export interface Statements {
  'products.byId': { kind: 'select'; params: ProductsByIdParams; result: ProductsByIdResult };
  'products.byIds': { kind: 'select'; params: ProductsByIdsParams; result: ProductsByIdsResult };
  'products.delete': { kind: 'delete'; params: ProductsDeleteParams; result: number };
  'products.insert': { kind: 'insert'; params: ProductsInsertParams; result: number };
  'products.insertPlaceholder': { kind: 'insert'; params: ProductsInsertPlaceholderParams; result: number };
  'products.search': { kind: 'select'; params: ProductsSearchParams; result: ProductsSearchResult };
  'products.update': { kind: 'update'; params: ProductsUpdateParams; result: number };
}

export type ProductsByIdParams = {
  id: number;
} | number;

export type ProductsByIdResult = {
  id: number;
  name: string;
  price: string;
};

export type ProductsByIdsParams = {
  ids: readonly number[];
};

export type ProductsByIdsResult = {
  id: number;
  name: string;
  price: string;
};

export type ProductsDeleteParams = {
  id: number;
} | number;

export type ProductsInsertParams = {
  name: string;
  nameKey: Uint8Array | string;
  price: string;
  id?: number;
};

export type ProductsInsertPlaceholderParams = {
  id?: number | null;
} | number | undefined;

export type ProductsSearchParams = {
  ids?: readonly number[] | null;
  pattern?: string | null;
  sort?: string;
} | undefined;

export type ProductsSearchResult = {
  id: number;
  name: string;
  price: string;
};

export type ProductsUpdateParams = {
  name?: string | null;
  nameKey?: Uint8Array | string;
  price?: string | null;
  id: number;
};
