import * as runner from 'node:test';
import { defineSuite } from './suite.mjs';

await defineSuite(runner);
