-- Money is in cents, because SQLite has no exact decimal type and both databases must behave alike.
-- Users and products live in other databases, so their ids have no foreign keys.

-- Every index ends in the id, which breaks the ties of every sort. Some go on with the rest of a listed order, so that
-- a long period can be sorted, or a late page reached, without a look at the table.
create table orders (
  id bigint not null auto_increment primary key,
  user_id bigint not null,
  status enum('placed', 'paid', 'shipped', 'cancelled') not null,
  total_cents bigint not null,
  created_at datetime(3) not null,
  updated_at datetime(3) not null,
  key orders_user (user_id),
  key orders_user_created (user_id, created_at),
  key orders_user_status (user_id, status),
  key orders_user_total (user_id, total_cents),
  key orders_status (status),
  key orders_status_created (status, created_at, id, user_id, total_cents),
  key orders_status_total (status, total_cents, id, user_id, created_at),
  key orders_created (created_at, id, user_id, status, total_cents),
  key orders_total (total_cents, id, user_id, status, created_at)
) engine = InnoDB default charset = utf8mb4 collate = utf8mb4_bin;

-- The name and price are those of the moment of the order.
create table order_items (
  order_id bigint not null,
  line_number int not null,
  product_id bigint not null,
  name varchar(200) not null,
  price_cents bigint not null,
  quantity int not null,
  primary key (order_id, line_number),
  constraint order_items_order_exists foreign key (order_id) references orders (id)
) engine = InnoDB default charset = utf8mb4 collate = utf8mb4_bin;

create table idempotency_keys (
  caller_id bigint not null,
  idempotency_key varbinary(255) not null,
  request_hash binary(32) not null,
  order_id bigint not null,
  primary key (caller_id, idempotency_key),
  unique key idempotency_keys_order (order_id),
  constraint idempotency_keys_order_exists foreign key (order_id) references orders (id)
) engine = InnoDB default charset = utf8mb4 collate = utf8mb4_bin;
