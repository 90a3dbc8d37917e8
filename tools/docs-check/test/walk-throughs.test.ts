import { exec } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { scratchFolder } from '@tybatis/testing';
import { expect, onTestFinished, test } from 'vitest';
import { root, walkThroughs } from './pages.js';

const packages = {
  tybatis: root,
  '@types': join(root, 'node_modules/@types'),
};
const programs = {
  tybatis: 'dist/lib/cli.js',
  tsc: 'node_modules/typescript/bin/tsc',
  tsx: 'node_modules/tsx/dist/cli.mjs',
};

/** A reader's folder. Links to this clone stand in for `npm install`, so nothing is downloaded. */
function readersProject(files = {}) {
  const { path, remove } = scratchFolder({ ...files, 'node_modules/.keep': '' });
  onTestFinished(remove);
  for (const [name, target] of Object.entries(packages)) symlinkSync(target, join(path, 'node_modules', name));

  return {
    read: (file) => readFileSync(join(path, file), 'utf8'),
    save({ file, code }) {
      mkdirSync(dirname(join(path, file)), { recursive: true });
      writeFileSync(join(path, file), code);
    },
    async run(line) {
      if (line.startsWith('npm install ')) return '';
      const [, program, args] = /^npx (\S+)(.*)$/.exec(line);
      const command = `"${process.execPath}" "${join(root, programs[program])}"${args}`;
      const env = { ...process.env, TYBATIS_URL: undefined };
      const { stdout } = await promisify(exec)(command, { cwd: path, env }).catch((error) => {
        throw new Error(`${error.message}\n${error.stdout}`);
      });
      return stdout;
    },
  };
}

test("the tutorial's steps work as written", { timeout: 180_000 }, async () => {
  const project = readersProject();
  let printed = '';
  for (const block of walkThroughs.tutorial.blocks) {
    if (block.file !== undefined) {
      project.save(block);
    } else if (block.language === 'sh') {
      printed = '';
      for (const line of block.code.trim().split('\n')) printed += await project.run(line);
    } else {
      // Any other block quotes what the commands before it printed, or the types that they wrote.
      expect(printed + project.read('src/statements.ts')).toContain(block.code);
    }
  }
  expect(printed).toContain('from the cache');
});

test("the README's call has the type in its comment, and finds a note", { timeout: 180_000 }, async () => {
  const project = readersProject({
    'package.json': '{ "type": "module" }',
    'migrations/1-notes.sql': `create table note (id integer primary key, title text not null);
      insert into note (title) values ('Buy milk'), ('Sow beans');`,
  });
  const [mapper, program] = walkThroughs.readme.blocks;
  const [, statedType] = /const notes = .* \/\/ (.*)/.exec(program.code);
  project.save(mapper);
  project.save({ ...program, code: `${program.code}console.log(JSON.stringify(notes satisfies ${statedType}));` });

  await project.run('npx tybatis migrate --url sqlite:app.db --migrations migrations');
  await project.run('npx tybatis types --url sqlite:app.db --mappers mappers --out src/statements.ts');
  await project.run(`npx tsc --noEmit --strict --skipLibCheck --module nodenext --types node ${program.file}`);
  expect(JSON.parse(await project.run(`npx tsx ${program.file}`))).toEqual([{ id: 1, title: 'Buy milk' }]);
});
