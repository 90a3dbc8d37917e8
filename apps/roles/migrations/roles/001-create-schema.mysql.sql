-- name_key holds the name in lower case, as bytes, so that uniqueness, order and search depend on no collation.
-- Users live in another database, so their ids have no foreign keys.

create table roles (
  id bigint not null auto_increment primary key,
  name varchar(100) not null,
  name_key varbinary(1200) not null,
  description varchar(1000),
  unique key roles_name (name_key)
) engine = InnoDB default charset = utf8mb4 collate = utf8mb4_bin;

create table role_privileges (
  role_id bigint not null,
  privilege varchar(64) not null,
  primary key (role_id, privilege),
  key role_privileges_privilege (privilege, role_id),
  constraint role_privileges_role_exists foreign key (role_id) references roles (id) on delete cascade
) engine = InnoDB default charset = utf8mb4 collate = utf8mb4_bin;

create table user_roles (
  role_id bigint not null,
  user_id bigint not null,
  primary key (role_id, user_id),
  key user_roles_user (user_id, role_id),
  constraint user_roles_role_exists foreign key (role_id) references roles (id) on delete cascade
) engine = InnoDB;

-- Deleted users. Without this, a grant racing a deletion could leave an administrator who cannot sign in.
create table retired_users (
  user_id bigint not null primary key
) engine = InnoDB;

-- Every change first updates the one row, so that changes take turns.
create table change_lock (
  id int not null primary key,
  changes bigint not null
) engine = InnoDB;
