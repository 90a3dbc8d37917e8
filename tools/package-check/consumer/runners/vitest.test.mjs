import { defineSuite } from './suite.mjs';

await defineSuite(globalThis);
