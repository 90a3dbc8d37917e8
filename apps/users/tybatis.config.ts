import { databaseIdOf, mapperSettings } from '@tybatis/service-kit';

export default {
  name: 'users',
  url: process.env.USERS_DATABASE_URL,
  databaseId: databaseIdOf(process.env.USERS_DATABASE_URL),
  mappers: ['mappers'],
  migrations: 'migrations/users',
  types: 'src/generated/statements.ts',
  settings: mapperSettings,
};
