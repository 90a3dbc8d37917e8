export {
  afterChange,
  choiceOf,
  Id,
  IdParams,
  nameOfLength,
  NoContent,
  nullable,
  strictObject,
  Timestamp,
} from './fields.js';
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
} from './lists.js';
export { peerEndpoints, type CallOrigin, type PeerClient, type PeerEndpoint } from './peer-endpoints.js';
export { privileges, type Privilege } from './privileges.js';
export { Group, Money, Order, OrderStatus, Role, User } from './resources.js';
export { UserDirectory } from './user-directory.js';
