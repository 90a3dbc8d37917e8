// Loaded into a server with --import, so that the harness can ask how much CPU the server has used.
import { cpuMicroseconds } from '../worker/measure.js';

process.on('message', () => process.send?.(cpuMicroseconds()));
process.on('disconnect', () => process.exit());
