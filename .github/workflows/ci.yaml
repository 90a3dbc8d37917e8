name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  affected:
    runs-on: ubuntu-latest
    # The tests start their own MariaDB and Redis from Debian's packages.
    container: { image: 'node:${{ matrix.node }}-bookworm', options: --init }
    timeout-minutes: 45
    strategy:
      matrix:
        node: [20, 24]
    outputs:
      services: ${{ steps.services.outputs.affected }}
    permissions:
      contents: read
      # To find the last commit that passed.
      actions: read
    steps:
      - uses: actions/checkout@v4
        with: { fetch-depth: 0, persist-credentials: false }
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: apt-get update && apt-get install --yes --no-install-recommends chromium fonts-liberation
      - uses: azure/setup-kubectl@v4
      - uses: nrwl/nx-set-shas@v4
      - run: npm ci
      - run: npm run format:check
      - run: npm run lint
      - run: npm run typecheck
      # The tests run the bundles of unaffected services too.
      - run: npm run build
      - run: npx nx affected -t test --parallel=1
      - run: npm run check:mappers
      - run: npm run check:package
      - id: services
        name: Find whether the services or their deployment are affected
        run: echo "affected=$(npx nx show projects --affected --projects e2e --json)" >> "$GITHUB_OUTPUT"

  mysql:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with: { persist-credentials: false }
      - uses: actions/setup-node@v4
        with: { node-version: 24, cache: npm }
      - uses: mamba-org/setup-micromamba@v2
        with: { init-shell: none }
      - name: Install MySQL 8.4, which the runner's own is not, and Redis
        run: |
          micromamba create --yes --prefix "$RUNNER_TEMP/servers" --override-channels --channel conda-forge \
            mysql-server=8.4 redis-server=7
          echo "$RUNNER_TEMP/servers/bin" >> "$GITHUB_PATH"
          echo "MYSQLD=$RUNNER_TEMP/servers/bin/mysqld" >> "$GITHUB_ENV"
      - run: npm ci
      - run: npm run test:mysql

  images:
    needs: affected
    if: contains(needs.affected.outputs.services, 'e2e')
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with: { persist-credentials: false }
      - uses: actions/setup-node@v4
        with: { node-version: 24, cache: npm }
      - run: npm ci
      - name: Build the images, start them and load sample data
        run: |
          infra/create-env.sh
          jq -r 'keys[]' libs/contracts/src/services.json | xargs docker compose -f infra/compose.yaml up --build --wait
          ADMIN_PASSWORD=$(sed -n 's/^ADMIN_PASSWORD=//p' infra/.env) npm run seed
      - if: failure()
        run: docker compose -f infra/compose.yaml logs
