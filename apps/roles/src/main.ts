import { runService } from '@tybatis/service-kit';
import { rolesService } from './app.js';

await runService(rolesService);
