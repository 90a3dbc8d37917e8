import type { Mapping } from '@tybatis/service-kit';

export const usersMapping: Mapping = { name: 'users', mappers: ['mappers'] };
