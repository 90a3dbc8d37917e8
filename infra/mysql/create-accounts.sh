#!/bin/sh
# The MySQL image runs this once, on an empty volume. Each service gets an account that reaches only its own databases.

account() {
  name=$1 password=$2
  shift 2
  echo "create user '$name'@'%' identified by '$password';"
  for database in "$@"; do
    echo "create database \`$database\` character set utf8mb4;"
    echo "grant all on \`$database\`.* to '$name'@'%';"
  done
}

case "$USERS_DB_PASSWORD$ORDERS_DB_PASSWORD$ROLES_DB_PASSWORD" in
  *[!A-Za-z0-9._~-]*)
    echo 'The *_DB_PASSWORD values stand in SQL and in URLs, so they may hold only letters, digits and ._~-' >&2
    exit 1
    ;;
esac

{
  account users "$USERS_DB_PASSWORD" users
  account orders "$ORDERS_DB_PASSWORD" orders catalog
  account roles "$ROLES_DB_PASSWORD" roles
} | MYSQL_PWD=$MYSQL_ROOT_PASSWORD mysql --protocol=socket --user=root
