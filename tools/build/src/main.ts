// Builds the targets named on the command line, or all of them.
import { buildTargets } from './build-targets.js';
import { sourceFingerprint } from './freshness.js';
import { TARGETS } from './targets.js';

const known = TARGETS.map((target) => target.name);
const wanted = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = wanted.find((name) => !known.includes(name));

if (unknown === undefined) {
  await buildTargets(
    TARGETS.filter((target) => wanted.includes(target.name)),
    sourceFingerprint(),
  );
} else {
  console.error(`There is no target "${unknown}". The targets are ${known.join(', ')}.`);
  process.exitCode = 1;
}
