-- The last id that was given to a user. See ids.xml.
create table user_ids (
  id integer not null primary key,
  last_id integer not null
);
insert into user_ids (id, last_id) values (1, 0);

-- Deletions whose roles may already be gone, and which must therefore be finished.
create table pending_deletions (
  user_id integer not null,
  deletion_id text not null,
  caller_id integer not null,
  primary key (user_id, deletion_id)
);

-- The id of the access token with which the password was last changed.
alter table users add column password_changed_with text;

-- Names beyond ASCII, whose keys may hold invisible characters. The service makes those keys anew when it starts.
create table users_to_rekey (id integer not null primary key);
insert into users_to_rekey (id) select id from users where length(cast(username as blob)) > length(username);

create table groups_to_rekey (id integer not null primary key);
insert into groups_to_rekey (id) select id from user_groups where length(cast(name as blob)) > length(name);
