import { databaseIdOf, mapperSettings } from '@tybatis/service-kit';
import { grantMapper } from './src/grants/grant-mapper.js';
import { roleMapper } from './src/roles/role-mapper.js';

export default {
  name: 'roles',
  url: process.env.ROLES_DATABASE_URL,
  databaseId: databaseIdOf(process.env.ROLES_DATABASE_URL),
  mappers: [roleMapper, grantMapper],
  migrations: 'migrations/roles',
  types: 'src/generated/statements.ts',
  settings: mapperSettings,
};
