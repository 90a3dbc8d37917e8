# Throwaway servers for the tests. They have no passwords, so they are published on loopback only.
#   export TEST_MYSQL_URL=mysql://root@127.0.0.1:13306 TEST_REDIS_URL=redis://127.0.0.1:16379

name: tybatis-test

# Named outright, since a COMPOSE_PROJECT_NAME in .env would otherwise put these servers on the real services' network.
networks:
  default: { name: tybatis-test }

services:
  test-mysql:
    image: mysql:8.4
    command: [--max-connections=500, --default-time-zone=+00:00, --skip-log-bin, --innodb-flush-log-at-trx-commit=2]
    environment:
      MYSQL_ALLOW_EMPTY_PASSWORD: 'yes'
    tmpfs: [/var/lib/mysql]
    ports: ['127.0.0.1:13306:3306']
    healthcheck:
      test: [CMD, mysql, --host=127.0.0.1, --user=root, --execute=select 1]
      interval: 2s
      retries: 60

  test-redis:
    image: redis:7.4
    command: [redis-server, --save, '']
    ports: ['127.0.0.1:16379:6379']
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 2s
      retries: 30
