import type { ElementRule, Grammar } from '../../read/xml/grammar.js';

const typed: ElementRule = { required: { type: 'name' }, children: ['property'] };
const sections = [
  'properties',
  'settings',
  'typeAliases',
  'typeHandlers',
  'objectFactory',
  'objectWrapperFactory',
  'reflectorFactory',
  'plugins',
  'environments',
  'databaseIdProvider',
  'mappers',
];

/** What MyBatis 3.5's configuration DTD allows, in any order. */
export const configGrammar: Grammar = {
  configuration: { children: sections, single: sections },
  properties: { optional: { resource: 'name', url: 'name' }, children: ['property'] },
  // Replaced where it is read, which must tell a property that is not set from a value that looks like one.
  property: { isDynamic: true, required: { name: 'text', value: 'text' } },
  settings: { children: ['setting'] },
  setting: { required: { name: 'name', value: 'text' } },
  typeAliases: { children: ['typeAlias', 'package'] },
  typeAlias: { required: { type: 'name' }, optional: { alias: 'name' } },
  typeHandlers: { children: ['typeHandler', 'package'] },
  typeHandler: { required: { handler: 'name' }, optional: { javaType: 'name', jdbcType: 'name' } },
  package: { required: { name: 'name' } },
  objectFactory: typed,
  objectWrapperFactory: typed,
  reflectorFactory: typed,
  plugins: { children: ['plugin'] },
  plugin: { required: { interceptor: 'name' }, children: ['property'] },
  environments: { required: { default: 'name' }, children: ['environment'] },
  environment: {
    required: { id: 'name' },
    children: ['transactionManager', 'dataSource'],
    single: ['transactionManager', 'dataSource'],
  },
  transactionManager: typed,
  dataSource: typed,
  databaseIdProvider: typed,
  mappers: { children: ['mapper', 'package'] },
  mapper: { optional: { resource: 'name', url: 'name', class: 'name' } },
};
