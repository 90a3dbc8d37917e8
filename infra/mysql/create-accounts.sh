#!/bin/sh
# Gives each service an account that reaches only its own databases. ACCOUNTS lists them, as in `orders=orders,catalog`,
# and ORDERS_DB_PASSWORD holds that one's password. The MySQL image runs this once, on an empty volume. Run again, it
# adds what is missing.

statements=
for account in $ACCOUNTS; do
  name=${account%%=*}
  variable=$(echo "$name" | tr a-z A-Z)_DB_PASSWORD
  password=$(printenv "$variable")
  case "$password" in
    '' | *[!A-Za-z0-9._~-]*)
      echo "$variable stands in SQL and in URLs, so it must consist of letters, digits and ._~-" >&2
      exit 1
      ;;
  esac
  statements="$statements create user if not exists '$name'@'%' identified by '$password';"
  for database in $(echo "${account#*=}" | tr , ' '); do
    statements="$statements create database if not exists \`$database\` character set utf8mb4;"
    statements="$statements grant all on \`$database\`.* to '$name'@'%';"
  done
done

echo "$statements" | MYSQL_PWD=$MYSQL_ROOT_PASSWORD mysql --protocol=socket --user=root
