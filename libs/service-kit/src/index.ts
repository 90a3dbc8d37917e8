export { needs, needsUnlessSelf } from './auth/access.js';
export { privileges, requireOwnOr, requirePrivileges, type Caller } from './auth/caller.js';
export { KeySet, keySetPath } from './auth/token-format.js';
export { accessTokenSeconds, TokenSigner } from './auth/token-signer.js';
export { peerUrl, textOfLength, wholeNumber } from './config/parsers.js';
export { ConfigError, messageOf, Variables } from './config/variables.js';
export {
  choiceOf,
  Id,
  IdParams,
  nameOfLength,
  NoContent,
  nullable,
  strictObject,
  Timestamp,
} from './contracts/fields.js';
export {
  IdList,
  includeLimit,
  includeOf,
  listSchema,
  pageOf,
  paging,
  SearchText,
  sortBy,
  Unavailable,
} from './contracts/lists.js';
export { peerEndpoints } from './contracts/peer-endpoints.js';
export { Money, Order, OrderStatus, Role, User } from './contracts/resources.js';
export { databaseIdOf, mapperSettings } from './data/mapper-settings.js';
export { containsPattern, textKey } from './data/text-keys.js';
export { explainRefusal, inTransaction } from './data/writes.js';
export type { App } from './http/app.js';
export { found, invalid, notFound, Problem } from './http/problem.js';
export { Includes } from './peers/includes.js';
export type { CallOrigin, Peer } from './peers/peer.js';
export { UserDirectory } from './peers/user-directory.js';
export { runService } from './service/run-service.js';
export type { ServiceContext } from './service/service-context.js';
export { serviceFolder, type ServiceDefinition } from './service/service-definition.js';
