// Written by `tybatis types` from the mappers and the schema. Do not edit it.

export interface Statements {
  'productWrites.deleteById': { kind: 'delete'; params: ProductWritesDeleteByIdParams; result: number };
  'productWrites.insert': { kind: 'insert'; params: ProductWritesInsertParams; result: number };
  'productWrites.updateById': { kind: 'update'; params: ProductWritesUpdateByIdParams; result: number };
  'products.byId': { kind: 'select'; params: ProductsByIdParams; result: ProductsByIdResult };
  'products.byIds': { kind: 'select'; params: ProductsByIdsParams; result: ProductsByIdsResult };
  'products.search': { kind: 'select'; params: ProductsSearchParams; result: ProductsSearchResult };
}

export type ProductWritesDeleteByIdParams = unknown;

export type ProductWritesInsertParams = unknown;

export type ProductWritesUpdateByIdParams = unknown;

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
