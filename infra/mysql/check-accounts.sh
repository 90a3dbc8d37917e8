#!/bin/sh
# MySQL's health check: each of ACCOUNTS can sign in to each of its databases. A ping would also pass on a volume whose
# first start failed before the accounts were made.
set -eu

for account in $ACCOUNTS; do
  name=${account%%=*}
  password=$(printenv "$(echo "$name" | tr a-z A-Z)_DB_PASSWORD")
  for database in $(echo "${account#*=}" | tr , ' '); do
    MYSQL_PWD=$password mysql --host=127.0.0.1 --user="$name" --database="$database" --execute='do 1'
  done
done
