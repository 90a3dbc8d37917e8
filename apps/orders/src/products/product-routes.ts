import {
  Id,
  IdList,
  IdParams,
  listSchema,
  Money,
  nameOfLength,
  NoContent,
  pageOf,
  paging,
  SearchText,
  sortBy,
  strictObject,
} from '@tybatis/contracts';
import { needs, type App } from '@tybatis/service-kit';
import { Type } from 'typebox';
import type { ProductService } from './product-service.js';

const tags = ['products'];
const reading = { access: 'signed-in' } as const;
const writing = { access: needs('products:write') };

const Product = Type.Object({ id: Id, name: Type.String(), price: Money }, { title: 'Product' });
const name = nameOfLength(200);
const price = Type.String({
  pattern: '^\\d{1,10}(\\.\\d{1,2})?$',
  description: 'A decimal in quotes, from "0" to "9999999999.99", with at most two places after the point',
});
const NewProduct = strictObject(
  { name, price },
  { title: 'NewProduct', examples: [{ name: 'Example product', price: '19.90' }] },
);
const ProductChanges = strictObject(
  { name: Type.Optional(name), price: Type.Optional(price) },
  { title: 'ProductChanges', examples: [{ name: 'Renamed product' }] },
);

export function productRoutes(app: App, products: ProductService): void {
  app.get(
    '/products',
    {
      config: reading,
      schema: {
        tags,
        operationId: 'listProducts',
        summary: 'List products',
        querystring: strictObject({
          q: SearchText,
          ids: Type.Optional(IdList),
          ...paging,
          sort: sortBy('id', 'name', 'price'),
        }),
        response: { 200: listSchema(Product) },
      },
    },
    ({ query }) => products.search(query, pageOf(query)),
  );

  app.get(
    '/products/:id',
    {
      config: reading,
      schema: {
        tags,
        operationId: 'getProduct',
        summary: 'Read a product',
        params: IdParams,
        response: { 200: Product },
      },
    },
    ({ params }) => products.get(params.id),
  );

  app.post(
    '/products',
    {
      config: writing,
      schema: {
        tags,
        operationId: 'createProduct',
        summary: 'Create a product',
        body: NewProduct,
        response: { 201: Product },
      },
    },
    async ({ body }, reply) => {
      const product = await products.create(body);
      return reply.code(201).header('location', `/products/${product.id}`).send(product);
    },
  );

  app.patch(
    '/products/:id',
    {
      config: writing,
      schema: {
        tags,
        operationId: 'updateProduct',
        summary: 'Change a product',
        params: IdParams,
        body: ProductChanges,
        response: { 200: Product },
      },
    },
    ({ params, body }) => products.update(params.id, body),
  );

  app.delete(
    '/products/:id',
    {
      config: writing,
      schema: {
        tags,
        operationId: 'deleteProduct',
        summary: 'Delete a product',
        description: 'Orders keep their copy of its name and price.',
        params: IdParams,
        response: { 204: NoContent },
      },
    },
    async ({ params }, reply) => {
      await products.delete(params.id);
      reply.code(204);
    },
  );
}
