import { poolSize } from '../../../src/contenders/contender.js';

/** mysql2's options for every peer that uses it. `trace` would have it capture a stack for each call. */
export const poolOptions = { connectionLimit: poolSize, timezone: 'Z', trace: false };
