/** All that a role can grant. */
export const privileges = [
  'monitor:read',
  'orders:read',
  'orders:write',
  'products:write',
  'roles:read',
  'roles:write',
  'users:read',
  'users:write',
] as const;

export type Privilege = (typeof privileges)[number];
