export { fillingSql } from './data.js';
export { includes, lists } from './lists.js';
