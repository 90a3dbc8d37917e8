import { commandConfig } from '@tybatis/service-kit';
import { rolesMapping } from './src/mappings.js';

export default commandConfig(rolesMapping, 'src/generated/statements.ts');
