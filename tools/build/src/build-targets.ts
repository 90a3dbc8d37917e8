import { mkdirSync, renameSync, rmSync } from 'node:fs';
import { markFresh } from './freshness.js';
import type { Target } from './targets.js';
import { fromRoot } from './workspace.js';

/** Builds every target, even after one has failed. A failure sets the exit code and leaves the old output. */
export async function buildTargets(targets: readonly Target[], fingerprint: string): Promise<void> {
  for (const target of targets) {
    const output = fromRoot(target.output);
    const draft = `${output}.${process.pid}.partial`;
    try {
      mkdirSync(draft, { recursive: true });
      await target.build(draft);
      rmSync(output, { recursive: true, force: true });
      renameSync(draft, output);
      markFresh(target, fingerprint);
    } catch (error) {
      console.error(`Could not build ${target.output}. ${error instanceof Error ? error.message : String(error)}`);
      process.exitCode = 1;
    } finally {
      rmSync(draft, { recursive: true, force: true });
    }
  }
}
