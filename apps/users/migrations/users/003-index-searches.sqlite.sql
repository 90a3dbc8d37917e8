-- With users_search and the primary key, one index for each order of the list, with and without a group. Each holds
-- all that `q` searches, so a search passes over one index and reads only the rows of its page.

create index users_search_created on users (created_at, id, username_key, nickname_key, email_key);
create index users_search_group on users (group_id, id, username_key, nickname_key, email_key);
create index users_search_group_username on users (group_id, username_key, nickname_key, email_key);
create index users_search_group_created on users (group_id, created_at, id, username_key, nickname_key, email_key);
