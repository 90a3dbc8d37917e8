import type { Mapping } from '@tybatis/service-kit';
import { grantMapper } from './grants/grant-mapper.js';
import { roleMapper } from './roles/role-mapper.js';

export const rolesMapping: Mapping = { name: 'roles', mappers: [roleMapper, grantMapper] };
