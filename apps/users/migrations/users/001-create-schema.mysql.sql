-- A *_key column holds its text in lower case, as bytes, so that uniqueness, order and search depend on no collation.
-- Folding can turn one character into twelve bytes.

create table user_groups (
  id bigint not null auto_increment primary key,
  name varchar(100) not null,
  name_key varbinary(1200) not null,
  unique key user_groups_name (name_key)
) engine = InnoDB default charset = utf8mb4 collate = utf8mb4_bin;

create table users (
  id bigint not null auto_increment primary key,
  username varchar(64) not null,
  username_key varbinary(768) not null,
  password_hash varchar(255) not null,
  -- Rises with each change of password, but not when the same password is hashed anew.
  password_version int not null default 1,
  email varchar(254),
  email_key varbinary(254),
  nickname varchar(100),
  nickname_key varbinary(1200),
  birthday date,
  group_id bigint,
  created_at datetime(3) not null,
  updated_at datetime(3) not null,
  last_sign_in_at datetime(3),
  unique key users_username (username_key),
  key users_search (username_key, nickname_key, email_key),
  key users_created (created_at),
  key users_group (group_id),
  key users_group_username (group_id, username_key),
  key users_group_created (group_id, created_at),
  constraint users_group_exists foreign key (group_id) references user_groups (id)
) engine = InnoDB default charset = utf8mb4 collate = utf8mb4_bin;

create table addresses (
  user_id bigint not null primary key,
  street varchar(200) not null,
  city varchar(100) not null,
  constraint addresses_user_exists foreign key (user_id) references users (id) on delete cascade
) engine = InnoDB default charset = utf8mb4 collate = utf8mb4_bin;

create table sessions (
  id bigint not null auto_increment primary key,
  user_id bigint not null,
  expires_at datetime(3) not null,
  key sessions_user (user_id, expires_at),
  constraint sessions_user_exists foreign key (user_id) references users (id) on delete cascade
) engine = InnoDB default charset = utf8mb4 collate = utf8mb4_bin;

-- A spent token stays as long as its session, so that its reuse is noticed.
create table refresh_tokens (
  token_hash binary(32) not null primary key,
  session_id bigint not null,
  spent_at datetime(3),
  key refresh_tokens_session (session_id),
  constraint refresh_tokens_session_exists foreign key (session_id) references sessions (id) on delete cascade
) engine = InnoDB default charset = utf8mb4 collate = utf8mb4_bin;

-- No foreign keys: the record outlives both the user and the actor.
create table activity (
  id bigint not null auto_increment primary key,
  user_id bigint not null,
  actor_id bigint not null,
  action varchar(32) not null,
  fields varchar(255) not null,
  created_at datetime(3) not null,
  key activity_user (user_id, id)
) engine = InnoDB default charset = utf8mb4 collate = utf8mb4_bin;

-- Has its one row once the first administrator was created.
create table first_start (
  id int not null primary key,
  started_at datetime(3) not null
) engine = InnoDB;
