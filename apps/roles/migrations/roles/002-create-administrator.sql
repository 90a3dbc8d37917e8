insert into change_lock (id, changes) values (1, 0);

insert into roles (id, name, name_key, description) values (1, 'administrator', 'administrator', 'Every privilege');

insert into role_privileges (role_id, privilege) values
  (1, 'monitor:read'),
  (1, 'orders:read'),
  (1, 'orders:write'),
  (1, 'products:write'),
  (1, 'roles:read'),
  (1, 'roles:write'),
  (1, 'users:read'),
  (1, 'users:write');

-- The users service creates `admin` with this id on its first start, and never reuses an id.
insert into user_roles (role_id, user_id) values (1, 1);
