#!/bin/sh
# Writes the secrets that compose.yaml needs to .env beside it, or to the file given. To a file that exists, it adds only
# the database passwords of new services.
set -eu
folder=$(dirname "$0")
file=${1:-$folder/.env}

# MySQL's container reads these as a user of its own, to whom a clone made under a strict umask is closed.
chmod a+rx "$folder"/mysql/*.sh 2> /dev/null || true

names=$(sed -n 's/^ *\([A-Z0-9]*_DB_PASSWORD\):.*/\1/p' "$folder/compose.yaml")
[ -e "$file" ] || names="MYSQL_ROOT_PASSWORD $names REDIS_PASSWORD ADMIN_PASSWORD SCRAPE_TOKEN"
secrets=
for name in $names; do
  grep -qs "^$name=" "$file" || secrets="$secrets $name=$(openssl rand -hex 20)"
done

if [ -z "$secrets" ]; then
  echo "$file exists, and the databases may already use its passwords. It was left as it is." >&2
  exit 1
elif [ -e "$file" ]; then
  printf '\n%s' $secrets '' >> "$file"
  echo "Added the missing database passwords to $file."
else
  key=$(openssl genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256)
  umask 077
  printf '%s\n' $secrets "SIGNING_KEY=\"$key\"" > "$file"
  echo "Wrote $file. The user admin signs in with its ADMIN_PASSWORD."
fi
