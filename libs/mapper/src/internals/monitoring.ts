export { refuseUnknownOptions } from '../base/options.js';
export { tokenize, type SqlToken } from '../sql/tokenize.js';
export { defaultDialect } from '../sql/dialects/default.js';
