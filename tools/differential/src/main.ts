// Runs the differential tests with another seed, or for longer, and counts their comparisons.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InvalidArgumentError, program } from 'commander';
import { SETTINGS_VARIABLE, type RunSettings } from './run-settings.js';

function positiveInteger(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1 to 999999999.');
  return Number(text);
}

program
  .name('npm run test:differential --')
  .argument('[twins...]', 'test files by the start of their names, such as cache; by default all')
  .option('--seed <number>', 'chooses the cases', positiveInteger, 1)
  .option('--runs <number>', 'cases for each test; by default as few as in npm test', positiveInteger)
  .parse();

const { seed, runs } = program.opts<{ seed: number; runs?: number }>();
const filters = (program.args.length > 0 ? program.args : ['']).map((name) => `tools/differential/test/${name}`);
const folder = mkdtempSync(join(tmpdir(), 'tybatis-differential-'));
const tallyFile = join(folder, 'tally');
writeFileSync(tallyFile, '');

const { status } = spawnSync(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...filters], {
  stdio: 'inherit',
  env: { ...process.env, [SETTINGS_VARIABLE]: JSON.stringify({ seed, runs, tallyFile } satisfies RunSettings) },
});

const lines = readFileSync(tallyFile, 'utf8').split('\n').filter(Boolean);
rmSync(folder, { recursive: true });
const total = lines.reduce((sum, line) => sum + Number.parseInt(line), 0);
console.log([...lines, `${total}\tcomparisons with seed ${seed}`].join('\n'));
process.exitCode = status ?? 1;
