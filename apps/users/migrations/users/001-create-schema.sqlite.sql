-- The same tables as in the MySQL migration, which explains them. AUTOINCREMENT keeps ids from being reused.

create table user_groups (
  id integer not null primary key autoincrement,
  name text not null,
  name_key text not null unique
);

create table users (
  id integer not null primary key autoincrement,
  username text not null,
  username_key text not null unique,
  password_hash text not null,
  password_version integer not null default 1,
  email text,
  email_key text,
  nickname text,
  nickname_key text,
  birthday date,
  group_id integer references user_groups (id),
  created_at datetime not null,
  updated_at datetime not null,
  last_sign_in_at datetime
);
create index users_search on users (username_key, nickname_key, email_key);
create index users_created on users (created_at);
create index users_group on users (group_id);
create index users_group_username on users (group_id, username_key);
create index users_group_created on users (group_id, created_at);

create table addresses (
  user_id integer not null primary key references users (id) on delete cascade,
  street text not null,
  city text not null
);

create table sessions (
  id integer not null primary key autoincrement,
  user_id integer not null references users (id) on delete cascade,
  expires_at datetime not null
);
create index sessions_user on sessions (user_id, expires_at);

create table refresh_tokens (
  token_hash blob not null primary key,
  session_id integer not null references sessions (id) on delete cascade,
  spent_at datetime
);
create index refresh_tokens_session on refresh_tokens (session_id);

create table activity (
  id integer not null primary key autoincrement,
  user_id integer not null,
  actor_id integer not null,
  action text not null,
  fields text not null,
  created_at datetime not null
);
create index activity_user on activity (user_id, id);

create table first_start (
  id integer not null primary key,
  started_at datetime not null
);
