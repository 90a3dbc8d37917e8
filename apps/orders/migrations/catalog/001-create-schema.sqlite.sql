-- The same table as in the MySQL migration, which explains it. AUTOINCREMENT keeps ids from being reused.

create table products (
  id integer not null primary key autoincrement,
  name text not null,
  name_key text not null,
  price_cents integer not null check (price_cents >= 0)
);
create index products_name on products (name_key);
create index products_price on products (price_cents);
