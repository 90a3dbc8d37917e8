-- The same tables as in the MySQL migration, which explains them. AUTOINCREMENT keeps ids from being reused.

create table roles (
  id integer not null primary key autoincrement,
  name text not null,
  name_key text not null unique,
  description text
);

create table role_privileges (
  role_id integer not null references roles (id) on delete cascade,
  privilege text not null,
  primary key (role_id, privilege)
) without rowid;
create index role_privileges_privilege on role_privileges (privilege, role_id);

create table user_roles (
  role_id integer not null references roles (id) on delete cascade,
  user_id integer not null,
  primary key (role_id, user_id)
) without rowid;
create index user_roles_user on user_roles (user_id, role_id);

create table retired_users (
  user_id integer not null primary key
);

create table change_lock (
  id integer not null primary key,
  changes integer not null
);
