import { runService } from '@tybatis/service-kit';
import { usersService } from './app.js';

await runService(usersService);
