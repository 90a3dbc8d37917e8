import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { run } from '@tybatis/local-servers';
import { build } from 'esbuild';
import { fromBench, fromRoot } from './paths.js';

/**
 * Measured code is compiled ahead. Under tsx, `tybatis` would mean the sources instead of the built package, and every
 * closure would pay for having its name kept.
 */
async function compile(folder: string, entryPoints: string[]): Promise<void> {
  await build({
    absWorkingDir: folder,
    entryPoints,
    outbase: 'src',
    outdir: 'dist',
    bundle: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
    tsconfigRaw: {},
    logLevel: 'error',
  });
}

export async function prepareOwn(): Promise<void> {
  await run(process.execPath, ['--import', 'tsx', 'tools/build/src/if-stale.ts'], { cwd: fromRoot() });
  const contenders = ['by-hand', 'by-hand-postgres', 'tybatis'].map((name) => `src/contenders/${name}.ts`);
  await compile(fromBench(), ['src/worker/main.ts', 'src/http/by-hand.ts', 'src/http/cpu-probe.ts', ...contenders]);
}

export async function preparePeers(): Promise<void> {
  const cwd = fromBench('peers');
  const wanted = ['package-lock.json', 'schema.prisma'].map((file) => readFileSync(fromBench('peers', file))).join('');
  const stamp = fromBench('peers/node_modules/.prepared');
  if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== wanted) {
    console.error('Installing the peers...');
    await run('npm', ['ci', '--no-audit', '--no-fund'], { cwd });
    await run(process.execPath, ['--import', 'tsx', 'generate-prisma.ts'], { cwd });
    writeFileSync(stamp, wanted);
  }
  await compile(cwd, ['src/*.ts']);
}
