import { busyUser, commonRole } from './data.js';

/** Every query string that takes one choice from each list. */
function combinations(...choices: string[][]): string[] {
  return choices.reduce(
    (queries, parts) => queries.flatMap((query) => parts.map((part) => [query, part].filter(Boolean).join('&'))),
    [''],
  );
}

const ids = `ids=${Array.from({ length: 300 }, (_, index) => 2 + index * 7).join()}`;
/** From matching every user to matching none. */
const searches = ['', 'q=e', 'q=ab', 'q=abcde', 'q=nothing-has-this'];
const periods = [
  '',
  'from=2024-01-02',
  'from=2025-12-01',
  'to=2024-01-31',
  'from=2025-01-01',
  'from=2025-03-10&to=2025-03-10',
  'from=2024-10-01&to=2025-03-31',
];

/**
 * Each list with the filters to try, and the most statements that a page of it may take: the page, the count, and one
 * for each nested select. Its sorts come from the service's OpenAPI document.
 */
export const lists = [
  {
    service: 'users',
    path: '/users',
    statements: 4,
    filters: combinations(searches, ['', 'groupId=1', 'groupId=7'], ['', ids]),
  },
  { service: 'users', path: '/users/{id}/activity', id: busyUser, statements: 3, filters: [''] },
  { service: 'users', path: '/groups', statements: 2, filters: searches },
  { service: 'orders', path: '/products', statements: 2, filters: combinations(searches, ['', ids]) },
  {
    service: 'orders',
    path: '/orders',
    statements: 3,
    filters: combinations(['', 'userId=77', `userId=${busyUser}`], ['', 'status=placed', 'status=shipped'], periods),
  },
  { service: 'roles', path: '/roles', statements: 3, filters: searches },
  { service: 'roles', path: '/users/{userId}/roles', id: busyUser, statements: 3, filters: [''] },
];

/** Each include, and the statements that it adds, in all services together. */
export const includes = [
  { service: 'users', path: '/users', include: 'orders', statements: 1 },
  { service: 'users', path: '/users', include: 'roles', statements: 1 },
  { service: 'users', path: '/users/me', include: 'orders,roles', statements: 2 },
  { service: 'users', path: '/users/{id}', id: busyUser, include: 'orders,roles', statements: 2 },
  { service: 'users', path: '/groups', include: 'users', statements: 1 },
  { service: 'users', path: '/groups/{id}', id: 1, include: 'users', statements: 1 },
  { service: 'orders', path: '/orders', include: 'user', statements: 1 },
  { service: 'orders', path: '/orders/{id}', id: 20, include: 'user', statements: 1 },
  { service: 'roles', path: '/roles', include: 'users', statements: 2 },
  { service: 'roles', path: '/roles/{id}', id: commonRole, include: 'users', statements: 2 },
];
