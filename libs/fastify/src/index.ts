export type { TybatisPluginOptions } from './options.js';
export { tybatisPlugin } from './plugin.js';
