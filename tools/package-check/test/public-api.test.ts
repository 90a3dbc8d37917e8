import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { scratchFolder } from '@tybatis/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';

const root = join(import.meta.dirname, '../../..');
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const entries = Object.entries(manifest.exports)
  .filter(([, target]) => target.types !== undefined)
  .map(([subpath, { types }]) => [subpath.replace('.', 'tybatis').replace('/', '-'), join(root, types)]);

const drafts = scratchFolder();
afterAll(() => drafts.remove());

function configFor(name, declarations) {
  const compilerOptions = { module: 'nodenext', target: 'es2023', types: ['node'], skipLibCheck: true };
  const unreported = { default: { logLevel: 'none' }, 'ae-forgotten-export': { logLevel: 'none' } };
  return ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: declarations,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files: [declarations] } },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: drafts.path,
        reportTempFolder: join(drafts.path, 'temp'),
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: unreported, tsdocMessageReporting: { default: { logLevel: 'none' } } },
    },
  });
}

let compilerState;
beforeAll(() => {
  const additionalEntryPoints = entries.map(([, declarations]) => declarations);
  compilerState = CompilerState.create(configFor(...entries[0]), { additionalEntryPoints });
});

// A released name or type must keep working. After a change that keeps that promise, run this test with --update.
test.for(entries)('the API of %s is the one on record', async ([name, declarations]) => {
  const config = configFor(name, declarations);
  Extractor.invoke(config, { compilerState, localBuild: true, messageCallback: (note) => (note.handled = true) });
  const report = readFileSync(join(drafts.path, `${name}.api.md`), 'utf8')
    // Whether a name has a comment is no part of the API.
    .replace(/^ *\/\/ (@public|\(undocumented\)|\(No @package).*\n/gm, '');
  await expect(report).toMatchFileSnapshot(`../api/${name}.md`);
});
