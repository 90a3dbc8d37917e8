/** All that a role can grant. When the roles service starts with a new one here, it gives it to the administrators. */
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
