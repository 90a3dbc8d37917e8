import { randomBytes } from 'node:crypto';
import { parseArgs } from 'node:util';
import { peerUrl, textOfLength, Variables, wholeNumber } from '@tybatis/service-kit';
import type { ServiceUrls } from './api.js';

export const USAGE = `Usage: npm run seed -- [--size N]

Loads sample groups, roles, products, users and orders through the API of the running services.
It adds only what is missing, so it can be run again: after a failure, or with a larger size.

  --size N   the number of users, up to 1000000 (50). They have three orders each on average
  --help     shows this

  ADMIN_PASSWORD                        or ADMIN_PASSWORD_FILE (asked for at a terminal)
  ADMIN_USERNAME                        a user with every privilege (admin)
  SEED_PASSWORD                         the sample users' password (random, and never shown)
  USERS_URL, ORDERS_URL, ROLES_URL      where the services are (127.0.0.1)
  USERS_PORT, ORDERS_PORT, ROLES_PORT   their ports, where no URL is given (3001, 3002, 3003)`;

export interface Options {
  readonly size: number;
  readonly urls: ServiceUrls;
  readonly username: string;
  readonly password: string | undefined;
  readonly samplePassword: string;
}

function readSize(text: string): number {
  try {
    return wholeNumber(1, 1_000_000)(text);
  } catch (cause) {
    throw new Error(`--size ${(cause as Error).message}`, { cause });
  }
}

function readUrl(variables: Variables, prefix: string, defaultPort: number): string {
  return (
    variables.optional(`${prefix}_URL`, peerUrl) ??
    `http://127.0.0.1:${variables.optional(`${prefix}_PORT`, wholeNumber(1, 65_535)) ?? defaultPort}`
  );
}

export function readOptions(args: string[], environment: NodeJS.ProcessEnv): Options | 'help' {
  const { values } = parseArgs({
    args,
    options: { size: { type: 'string', default: '50' }, help: { type: 'boolean', short: 'h' } },
  });
  if (values.help) return 'help';
  const size = readSize(values.size);
  const isSecret = true;
  return Variables.read(environment, (variables) => ({
    size,
    urls: {
      users: readUrl(variables, 'USERS', 3001),
      orders: readUrl(variables, 'ORDERS', 3002),
      roles: readUrl(variables, 'ROLES', 3003),
    },
    username: variables.optional('ADMIN_USERNAME', String) ?? 'admin',
    password: variables.optional('ADMIN_PASSWORD', String, { isSecret }),
    samplePassword:
      variables.optional('SEED_PASSWORD', textOfLength(8, 200), { isSecret }) ?? randomBytes(24).toString('hex'),
  }));
}
