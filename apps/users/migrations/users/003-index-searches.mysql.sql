-- With users_search and the primary key, one index for each order of the list, with and without a group. Each holds
-- all that `q` searches, so a search passes over one index and reads only the rows of its page.

alter table users
  add key users_search_created (created_at, id, username_key, nickname_key, email_key),
  add key users_search_group (group_id, id, username_key, nickname_key, email_key),
  add key users_search_group_username (group_id, username_key, nickname_key, email_key),
  add key users_search_group_created (group_id, created_at, id, username_key, nickname_key, email_key);
