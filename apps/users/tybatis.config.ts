import { commandConfig } from '@tybatis/service-kit';
import { usersMapping } from './src/mappings.js';

export default commandConfig(usersMapping, 'src/generated/statements.ts');
