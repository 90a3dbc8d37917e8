import { peerEndpoints } from '@tybatis/contracts';
import { fastify } from 'fastify';
import { keySetPath } from '../../src/auth/token-format.js';
import { signer } from './tokens.js';

const profile = { email: null, nickname: null, birthday: null, groupId: null, group: null, address: null };

function usualAnswers() {
  return {
    keySet: () => signer.keySet,
    usersByIds: ({ userIds }) =>
      userIds.map((id) => ({ id, username: `user${id}`, ...profile, createdAt: new Date() })),
    userExists: () => ({ exists: true }),
    ordersOfUsers: () => [],
    rolesOfUsers: () => [],
    privilegesOfUsers: () => [],
    retireUsers: () => ({}),
  };
}

/**
 * One server in the place of the other two services, held to the same schemas as they are. A test replaces entries
 * of `answers`, and reads `calls`. The three real services are tried together in tools/e2e.
 */
export async function standInPeers() {
  const app = fastify({ forceCloseConnections: true });
  const answers = usualAnswers();
  const calls = [];
  app.get(keySetPath, (_request, reply) => answers.keySet(undefined, reply));
  for (const [name, { path, schema }] of Object.entries(peerEndpoints)) {
    app.post(path, { schema }, async ({ body, headers }, reply) => {
      calls.push({ name, body, headers });
      return answers[name](body, reply);
    });
  }
  const url = await app.listen({ host: '127.0.0.1', port: 0 });
  return {
    answers,
    calls,
    variables: { USERS_URL: url, ORDERS_URL: url, ROLES_URL: url },
    /** An answer that fails with this status. */
    refusal: (status) => (_body, reply) => reply.code(status).send({ detail: 'The peer refuses' }),
    reset() {
      Object.assign(answers, usualAnswers());
      calls.length = 0;
    },
    close: () => app.close(),
  };
}
