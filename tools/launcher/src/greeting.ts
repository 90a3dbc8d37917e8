import type { Service } from './services.js';

export function greeting(services: readonly Service[], dataDir: string): string {
  const usersUrl = services.find(({ name }) => name === 'users')?.url ?? '';
  return [
    '',
    ...services.map(({ name, url }) => `  ${name.padEnd(7)} ${url}   ${url}/docs`),
    `  data    ${dataDir}`,
    '',
    "Sign in, with admin's password in place of PASSWORD:",
    `  curl ${usersUrl}/sessions -H 'content-type: application/json' -d '{"username":"admin","password":"PASSWORD"}'`,
    '',
    'Ctrl-C stops everything.',
  ].join('\n');
}
