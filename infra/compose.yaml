# The services on one machine. Run infra/create-env.sh first. See docs/deployment.md.
# A variable with no value here is passed on from .env or the shell, if it is set there.
name: tybatis

x-program: &program
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  init: true

x-service: &service
  <<: *program
  restart: unless-stopped
  # Longer than the 20 seconds that requests in flight are given.
  stop_grace_period: 30s

x-migration: &migration
  <<: *program
  command: [migrate]
  depends_on:
    mysql: { condition: service_healthy }

x-migration-variables: &migration-variables
  LOG_LEVEL:
  NODE_EXTRA_CA_CERTS:
  DATABASE_POOL_SIZE:

x-service-variables: &service-variables
  USERS_URL: http://users:3001
  ORDERS_URL: http://orders:3002
  ROLES_URL: http://roles:3003
  MIGRATE_ON_START: 'false'
  REDIS_URL: redis://:${REDIS_PASSWORD:?run infra/create-env.sh}@redis:6379
  SCRAPE_TOKEN:
  TRUSTED_PROXIES:
  CORS_ORIGINS:
  PUBLIC_URLS:
  STATEMENT_TIMEOUT_SECONDS:
  PEER_TIMEOUT_MS:
  MAX_REQUESTS_IN_FLIGHT:
  SHUTDOWN_DELAY_MS:
  SLOW_STATEMENT_MS:

x-health-timing: &health-timing
  interval: 5s
  timeout: 5s
  retries: 5
  start_period: 120s

services:
  mysql:
    image: mysql:8.4
    restart: unless-stopped
    stop_grace_period: 60s
    environment:
      MYSQL_ROOT_HOST: localhost
      MYSQL_ROOT_PASSWORD: ${MYSQL_ROOT_PASSWORD:?run infra/create-env.sh}
      # Each account, and the databases that it reaches.
      ACCOUNTS: users=users orders=orders,catalog roles=roles
      USERS_DB_PASSWORD: ${USERS_DB_PASSWORD:?run infra/create-env.sh}
      ORDERS_DB_PASSWORD: ${ORDERS_DB_PASSWORD:?run infra/create-env.sh}
      ROLES_DB_PASSWORD: ${ROLES_DB_PASSWORD:?run infra/create-env.sh}
    volumes:
      - mysql-data:/var/lib/mysql
      - ./mysql/create-accounts.sh:/docker-entrypoint-initdb.d/create-accounts.sh:ro
      - ./mysql/check-accounts.sh:/check-accounts.sh:ro
    healthcheck:
      <<: *health-timing
      test: [CMD, sh, /check-accounts.sh]

  # It holds only the cache and the counts of failed sign-ins, so nothing is saved.
  redis:
    <<: *service
    image: redis:7.4
    user: redis
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?run infra/create-env.sh}
    command:
      - sh
      - -c
      - exec redis-server --requirepass "$$REDISCLI_AUTH" --save '' --maxmemory 256mb --maxmemory-policy allkeys-lru
    healthcheck:
      <<: *health-timing
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]

  # Without TLS, MySQL 8 takes a password only encrypted with its RSA key, which the client has to fetch.
  users-migrate:
    <<: *migration
    build: &users-build { context: .., dockerfile: infra/Dockerfile, args: { SERVICE: users } }
    environment: &users-databases
      <<: *migration-variables
      USERS_DATABASE_URL: mysql://users:${USERS_DB_PASSWORD:?run infra/create-env.sh}@mysql/users?allowPublicKeyRetrieval=true
      USERS_REPLICA_URLS:

  users:
    <<: *service
    build: *users-build
    environment:
      <<: [*service-variables, *users-databases]
      SIGNING_KEY: ${SIGNING_KEY:?run infra/create-env.sh}
      ADMIN_PASSWORD:
      PASSWORD_COST:
      SIGN_IN_FAILURE_LIMIT:
    ports: ['127.0.0.1:3001:3001']
    healthcheck:
      <<: *health-timing
      test: [CMD, node, -e, "fetch('http://127.0.0.1:3001/health/ready').then(({ ok }) => process.exit(ok ? 0 : 1))"]
    depends_on:
      users-migrate: { condition: service_completed_successfully }
      redis: { condition: service_healthy }

  orders-migrate:
    <<: *migration
    build: &orders-build { context: .., dockerfile: infra/Dockerfile, args: { SERVICE: orders } }
    environment: &orders-databases
      <<: *migration-variables
      ORDERS_DATABASE_URL: mysql://orders:${ORDERS_DB_PASSWORD:?run infra/create-env.sh}@mysql/orders?allowPublicKeyRetrieval=true
      ORDERS_REPLICA_URLS:
      CATALOG_DATABASE_URL: mysql://orders:${ORDERS_DB_PASSWORD:?run infra/create-env.sh}@mysql/catalog?allowPublicKeyRetrieval=true
      CATALOG_REPLICA_URLS:

  orders:
    <<: *service
    build: *orders-build
    environment:
      <<: [*service-variables, *orders-databases]
    ports: ['127.0.0.1:3002:3002']
    healthcheck:
      <<: *health-timing
      test: [CMD, node, -e, "fetch('http://127.0.0.1:3002/health/ready').then(({ ok }) => process.exit(ok ? 0 : 1))"]
    depends_on:
      orders-migrate: { condition: service_completed_successfully }
      redis: { condition: service_healthy }

  roles-migrate:
    <<: *migration
    build: &roles-build { context: .., dockerfile: infra/Dockerfile, args: { SERVICE: roles } }
    environment: &roles-databases
      <<: *migration-variables
      ROLES_DATABASE_URL: mysql://roles:${ROLES_DB_PASSWORD:?run infra/create-env.sh}@mysql/roles?allowPublicKeyRetrieval=true
      ROLES_REPLICA_URLS:

  roles:
    <<: *service
    build: *roles-build
    environment:
      <<: [*service-variables, *roles-databases]
    ports: ['127.0.0.1:3003:3003']
    healthcheck:
      <<: *health-timing
      test: [CMD, node, -e, "fetch('http://127.0.0.1:3003/health/ready').then(({ ok }) => process.exit(ok ? 0 : 1))"]
    depends_on:
      roles-migrate: { condition: service_completed_successfully }
      redis: { condition: service_healthy }

volumes:
  mysql-data:
