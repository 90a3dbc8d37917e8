export { expectAccessRules } from './access-rules.js';
export { expectFixtureOpens } from './data-fixture.js';
export { expectDocumentedApi, expectInvalid, expectProblem, idsOf, statusesOf } from './expectations.js';
export { expectIndexed } from './query-plans.js';
export { startService, useService } from './running-service.js';
export { standInPeers } from './stand-in-peers.js';
export { engines, scratchStorage } from './storage.js';
export { newSigningKey, pemOf, serviceToken, signingKey, tokenFor } from './tokens.js';
