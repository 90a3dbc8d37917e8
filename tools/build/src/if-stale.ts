// Builds what is missing or older than the sources.
import { buildTargets } from './build-targets.js';
import { isFresh, sourceFingerprint } from './freshness.js';
import { TARGETS } from './targets.js';

const fingerprint = sourceFingerprint();
const stale = TARGETS.filter((target) => !isFresh(target, fingerprint));
if (stale.length > 0) {
  console.error('Building...');
  await buildTargets(stale, fingerprint);
}
