-- The last id that was given to a user. See ids.xml.
create table user_ids (
  id int not null primary key,
  last_id bigint not null
) engine = InnoDB;
insert into user_ids (id, last_id) values (1, 0);

-- Deletions whose roles may already be gone, and which must therefore be finished.
create table pending_deletions (
  user_id bigint not null,
  deletion_id varchar(36) not null,
  caller_id bigint not null,
  primary key (user_id, deletion_id)
) engine = InnoDB;

-- The id of the access token with which the password was last changed.
alter table users add column password_changed_with varchar(36);

-- Names beyond ASCII, whose keys may hold invisible characters. The service makes those keys anew when it starts.
create table users_to_rekey (id bigint not null primary key) engine = InnoDB;
insert into users_to_rekey (id) select id from users where length(username) > char_length(username);

create table groups_to_rekey (id bigint not null primary key) engine = InnoDB;
insert into groups_to_rekey (id) select id from user_groups where length(name) > char_length(name);
