#!/bin/sh
# Writes the secrets that compose.yaml needs to .env beside it, or to the file given.
set -eu
file=${1:-$(dirname "$0")/.env}

if [ -e "$file" ]; then
  echo "$file exists, and the databases may already use its passwords. It was left as it is." >&2
  exit 1
fi

secrets=
for name in MYSQL_ROOT_PASSWORD USERS_DB_PASSWORD ORDERS_DB_PASSWORD ROLES_DB_PASSWORD REDIS_PASSWORD ADMIN_PASSWORD SCRAPE_TOKEN; do
  secrets="$secrets $name=$(openssl rand -hex 20)"
done
key=$(openssl genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256)

umask 077
printf '%s\n' COMPOSE_PROJECT_NAME=tybatis $secrets "SIGNING_KEY=\"$key\"" > "$file"
echo "Wrote $file. The user admin signs in with its ADMIN_PASSWORD."
