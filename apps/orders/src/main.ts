import { runService } from '@tybatis/service-kit';
import { ordersService } from './app.js';

await runService(ordersService);
