-- The same tables as in the MySQL migration, which explains them. AUTOINCREMENT keeps ids from being reused.

create table orders (
  id integer not null primary key autoincrement,
  user_id integer not null,
  status text not null check (status in ('placed', 'paid', 'shipped', 'cancelled')),
  total_cents integer not null,
  created_at datetime not null,
  updated_at datetime not null
);
create index orders_user on orders (user_id);
create index orders_user_created on orders (user_id, created_at);
create index orders_user_status on orders (user_id, status);
create index orders_user_total on orders (user_id, total_cents);
create index orders_status on orders (status);
create index orders_status_created on orders (status, created_at);
create index orders_status_total on orders (status, total_cents);
create index orders_created on orders (created_at);
create index orders_total on orders (total_cents);

create table order_items (
  order_id integer not null references orders (id),
  line_number integer not null,
  product_id integer not null,
  name text not null,
  price_cents integer not null,
  quantity integer not null,
  primary key (order_id, line_number)
) without rowid;

create table idempotency_keys (
  caller_id integer not null,
  idempotency_key text not null,
  request_hash blob not null,
  order_id integer not null unique references orders (id),
  primary key (caller_id, idempotency_key)
) without rowid;
