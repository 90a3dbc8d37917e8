import { jdbcTypeNames } from '../../model/jdbc-types.js';
import { flag, type ElementRule, type Grammar } from './grammar.js';

const dynamicTags = ['include', 'trim', 'where', 'set', 'foreach', 'choose', 'if', 'bind'];
const sql = { holdsSql: true, children: dynamicTags };
const dynamicSql = { ...sql, isDynamic: true };
const condition: ElementRule = { ...dynamicSql, required: { test: 'text' } };

const statementType = ['STATEMENT', 'PREPARED', 'CALLABLE'];
const statementAttributes = {
  parameterMap: 'name',
  parameterType: 'name',
  timeout: 'count',
  flushCache: flag,
  statementType,
  databaseId: 'name',
  lang: 'name',
} as const;
const keyedWrite: ElementRule = {
  required: { id: 'name' },
  optional: { ...statementAttributes, useGeneratedKeys: flag, keyProperty: 'name', keyColumn: 'name' },
  holdsSql: true,
  children: [...dynamicTags, 'selectKey'],
};

const typing = { javaType: 'name', jdbcType: jdbcTypeNames, typeHandler: 'name' } as const;
// MyBatis needs a column to be there, but lets it be empty.
const nesting = { ...typing, column: 'text', select: 'name', resultMap: 'name', columnPrefix: 'name' } as const;
const mappings = {
  children: ['constructor', 'id', 'result', 'association', 'collection', 'discriminator'],
  single: ['constructor', 'discriminator'],
};
const result: ElementRule = { optional: { ...typing, property: 'name', column: 'text' } };
const argument: ElementRule = { optional: { ...nesting, name: 'name' } };
const association: ElementRule = {
  ...mappings,
  required: { property: 'name' },
  optional: {
    ...nesting,
    notNullColumn: 'name',
    resultSet: 'name',
    foreignColumn: 'name',
    autoMapping: flag,
    fetchType: ['lazy', 'eager'],
  },
};

/** What MyBatis 3.5's mapper DTD allows, in any order, and the `<script>` of mappers in code. */
export const mapperGrammar: Grammar = {
  mapper: {
    required: { namespace: 'name' },
    children: ['cache-ref', 'cache', 'resultMap', 'parameterMap', 'sql', 'insert', 'update', 'delete', 'select'],
    single: ['cache-ref', 'cache'],
  },
  'cache-ref': { required: { namespace: 'name' } },
  cache: {
    optional: { type: 'name', eviction: 'name', flushInterval: 'count', size: 'count', readOnly: flag, blocking: flag },
    children: ['property'],
  },
  parameterMap: { required: { id: 'name' }, optional: { type: 'name' }, children: ['parameter'] },
  parameter: {
    required: { property: 'name' },
    optional: { ...typing, mode: ['IN', 'OUT', 'INOUT'], resultMap: 'name', scale: 'count', numericScale: 'count' },
  },

  resultMap: { ...mappings, required: { id: 'name' }, optional: { type: 'name', extends: 'name', autoMapping: flag } },
  constructor: { children: ['idArg', 'arg'] },
  idArg: argument,
  arg: argument,
  id: result,
  result,
  association,
  collection: { ...association, optional: { ...association.optional, ofType: 'name' } },
  discriminator: { required: { column: 'name' }, optional: typing, children: ['case'] },
  case: { ...mappings, required: { value: 'text' }, optional: { resultMap: 'name', resultType: 'name' } },

  select: {
    ...sql,
    required: { id: 'name' },
    optional: {
      ...statementAttributes,
      resultMap: 'name',
      resultType: 'name',
      resultSetType: ['FORWARD_ONLY', 'SCROLL_INSENSITIVE', 'SCROLL_SENSITIVE', 'DEFAULT'],
      fetchSize: 'name',
      useCache: flag,
      resultOrdered: flag,
      resultSets: 'name',
      affectData: flag,
    },
  },
  insert: keyedWrite,
  update: keyedWrite,
  delete: { ...sql, required: { id: 'name' }, optional: statementAttributes },
  selectKey: {
    ...sql,
    optional: {
      resultType: 'name',
      statementType,
      keyProperty: 'name',
      keyColumn: 'name',
      order: ['BEFORE', 'AFTER'],
      databaseId: 'name',
    },
  },
  sql: { ...sql, required: { id: 'name' }, optional: { lang: 'name', databaseId: 'name' } },
  script: sql,

  include: { isDynamic: true, required: { refid: 'text' }, children: ['property'] },
  property: { isDynamic: true, required: { name: 'text', value: 'text' } },
  bind: { isDynamic: true, required: { name: 'text', value: 'text' } },
  if: condition,
  when: condition,
  choose: { children: ['when', 'otherwise'], single: ['otherwise'] },
  otherwise: sql,
  where: sql,
  set: sql,
  trim: {
    ...dynamicSql,
    optional: { prefix: 'text', prefixOverrides: 'text', suffix: 'text', suffixOverrides: 'text' },
  },
  foreach: {
    ...dynamicSql,
    required: { collection: 'text' },
    optional: { nullable: flag, item: 'text', index: 'text', open: 'text', close: 'text', separator: 'text' },
  },
};
