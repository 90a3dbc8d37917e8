#!/usr/bin/env node
import { parseArgs } from 'node:util';
import { portVariable, serviceNames, services } from '@tybatis/contracts/services';
import { launch } from './launch.js';

const inWords = new Intl.ListFormat('en-GB');
const PORT_VARIABLES = serviceNames.map(portVariable).join(', ');
const PORTS = inWords.format(serviceNames.map((name) => String(services[name].port)));

const USAGE = `Usage: tybatis-services [--mysql]

Runs the ${inWords.format(serviceNames)} services on 127.0.0.1 until Ctrl-C.

  --mysql   on a private MySQL and Redis, instead of SQLite files and the in-process cache
  --help    shows this

  DATA_DIR                              where data and keys are kept (.data)
  ADMIN_PASSWORD                        admin's password at the first start (random, and shown once)
  ${PORT_VARIABLES}   ${PORTS}; 0 picks a free one
  USERS_DATABASE_URL, REDIS_URL, ...    a URL that is given wins over the default
  TYBATIS_SERVER                        mysql or mariadb, for new data (mysql if it can be had)
  MYSQLD                                the path of MySQL's server program`;

const stop = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stop.abort());

try {
  const { values } = parseArgs({ options: { mysql: { type: 'boolean' }, help: { type: 'boolean', short: 'h' } } });
  if (values.help) console.log(USAGE);
  else await launch(values.mysql === true, process.env, stop.signal);
} catch (error) {
  if (!stop.signal.aborted) {
    console.error(error instanceof Error ? error.message : error);
    process.exitCode = 1;
  }
}
