-- Money is in cents, because SQLite has no exact decimal type and both databases must behave alike.
-- name_key holds the name in lower case, as bytes, so that order and search depend on no collation.

create table products (
  id bigint not null auto_increment primary key,
  name varchar(200) not null,
  name_key varbinary(2400) not null,
  price_cents bigint not null,
  key products_name (name_key),
  key products_price (price_cents),
  constraint products_price_not_negative check (price_cents >= 0)
) engine = InnoDB default charset = utf8mb4 collate = utf8mb4_bin;
