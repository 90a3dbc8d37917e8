export { getMapperToken, getSessionFactoryToken, InjectMapper, InjectSessionFactory } from './tokens.js';
export { TybatisModule, type TybatisModuleAsyncOptions, type TybatisModuleOptions } from './tybatis-module.js';
