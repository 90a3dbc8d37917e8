// On Node 20, nx loads TypeScript only through compilers that this workspace does not have.
/* global __filename */
module.exports = require('tsx/cjs/api').require('./src/generate-service.ts', __filename).generateService;
