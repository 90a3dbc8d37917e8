-- The count in change_lock at which the user was last retired. A grant that began later has heard from the users
-- service since, and so knows better: the user may be back, from a backup.
alter table retired_users add column retired_in_change bigint not null default 0;

-- Names beyond ASCII, whose keys may hold invisible characters. The service makes those keys anew when it starts.
create table roles_to_rekey (id bigint not null primary key) engine = InnoDB;
insert into roles_to_rekey (id) select id from roles where length(name) > char_length(name);
