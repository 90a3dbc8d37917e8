import { randomBytes } from 'node:crypto';
import { parseArgs } from 'node:util';
import { portVariable, serviceNames, services, urlVariable, type ServiceName } from '@tybatis/contracts/services';
import { peerUrl, textOfLength, Variables, wholeNumber } from '@tybatis/service-kit';
import type { ServiceUrls } from './api.js';

const listed = (describe: (name: ServiceName) => string | number): string => serviceNames.map(describe).join(', ');

export const USAGE = `Usage: npm run seed -- [--size N]

Loads sample groups, roles, products, users and orders through the API of the running services.
It adds only what is missing, so it can be run again: after a failure, or with a larger size.

  --size N   the number of users, up to 1000000 (50). They have three orders each on average
  --help     shows this

  ADMIN_PASSWORD                        or ADMIN_PASSWORD_FILE (asked for at a terminal)
  ADMIN_USERNAME                        a user with every privilege (admin)
  SEED_PASSWORD                         the sample users' password (random, and never shown)
  ${listed(urlVariable)}      where the services are (127.0.0.1)
  ${listed(portVariable)}   their ports, where no URL is given (${listed((name) => services[name].port)})`;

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

function readUrl(variables: Variables, name: ServiceName): string {
  return (
    variables.optional(urlVariable(name), peerUrl) ??
    `http://127.0.0.1:${variables.optional(portVariable(name), wholeNumber(1, 65_535)) ?? services[name].port}`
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
    urls: Object.fromEntries(serviceNames.map((name) => [name, readUrl(variables, name)])) as ServiceUrls,
    username: variables.optional('ADMIN_USERNAME', String) ?? 'admin',
    password: variables.optional('ADMIN_PASSWORD', String, { isSecret }),
    samplePassword:
      variables.optional('SEED_PASSWORD', textOfLength(8, 200), { isSecret }) ?? randomBytes(24).toString('hex'),
  }));
}
