import type { Mapping } from '@tybatis/service-kit';
import { grantMapper } from './grants/grant-mapper.js';
import { retirementMapper } from './grants/retirement-mapper.js';
import { rekeyingMapper } from './roles/rekeying.js';
import { roleMapper } from './roles/role-mapper.js';

export const rolesMapping: Mapping = {
  name: 'roles',
  mappers: [roleMapper, grantMapper, retirementMapper, rekeyingMapper],
};
