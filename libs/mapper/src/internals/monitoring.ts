export { refuseUnknownOptions } from '../errors/options.js';
export { tokenize, type SqlToken } from '../sql/tokenize.js';
