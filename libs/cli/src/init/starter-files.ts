import type { KnownDriver } from '../project/drivers.js';
import { stringLiteral } from '../types/ts-type.js';
import { typesHeader } from '../types/types-file.js';
import type { HostProject, TestRunner } from './host-project.js';

/** What decides the files of a new project. */
export interface Starter extends HostProject {
  readonly driver: KnownDriver;
  /** Undefined when it may hold a secret. Then it is read from TYBATIS_URL alone. */
  readonly url: string | undefined;
}

interface TestStyle {
  readonly file: string;
  readonly imports: string;
  readonly hooks: readonly [beforeAll: string, afterAll: string];
  readonly command: string;
  readonly packages: readonly string[];
}

export const testStyles: Record<TestRunner, TestStyle> = {
  'node:test': {
    file: 'src/notes.test.ts',
    imports: "import { after, afterEach, before, beforeEach, test } from 'node:test';\n",
    hooks: ['before', 'after'],
    command: 'npx tsx --test',
    packages: ['tsx'],
  },
  vitest: {
    file: 'src/notes.test.ts',
    imports: "import { afterAll, afterEach, beforeAll, beforeEach, test } from 'vitest';\n",
    hooks: ['beforeAll', 'afterAll'],
    command: 'npx vitest run',
    packages: [],
  },
  jest: {
    // Jest finds this name both by default and in a Nest project.
    file: 'src/notes.spec.ts',
    imports: "import { afterAll, afterEach, beforeAll, beforeEach, test } from '@jest/globals';\n",
    hooks: ['beforeAll', 'afterAll'],
    command: 'npx jest',
    packages: [],
  },
};

const notesXml = `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE mapper PUBLIC "-//mybatis.org//DTD Mapper 3.0//EN" "https://mybatis.org/dtd/mybatis-3-mapper.dtd">
<mapper namespace="notes">
  <insert id="add" useGeneratedKeys="true" keyProperty="id">
    insert into note (title, body) values (#{title}, #{body})
  </insert>

  <select id="byId" resultType="Note">
    select id, title, body, created_at from note where id = #{id}
  </select>

  <select id="search" resultType="Note">
    select id, title from note
    <where>
      <if test="pattern != null">title like #{pattern}</if>
    </where>
    order by id
  </select>
</mapper>
`;

/** What `tybatis types` writes once the migration has run. `init` itself does not connect. */
const statements = `${typesHeader}

export interface Statements {
  'notes.add': { kind: 'insert'; params: NotesAddParams; result: number };
  'notes.byId': { kind: 'select'; params: NotesByIdParams; result: NotesByIdResult };
  'notes.search': { kind: 'select'; params: NotesSearchParams; result: NotesSearchResult };
}

export type NotesAddParams = {
  title: string;
  body?: string | null;
  id?: number;
};

export type NotesByIdParams = {
  id: number;
} | number;

export type NotesByIdResult = {
  id: number;
  title: string;
  body: string | null;
  createdAt: Date;
};

export type NotesSearchParams = {
  pattern?: string | null;
} | string | undefined;

export type NotesSearchResult = {
  id: number;
  title: string;
};
`;

const noteMapper = `import { defineMapper, insert, selectList, selectOne } from 'tybatis';

// The SQL is in mappers/notes.xml. After you change it or the schema, run \`npx tybatis types\`.
// SQL can stand here too, as in selectOne('select ...'). Then add this file to the mappers in tybatis.config.json.
export const noteMapper = defineMapper('notes', {
  add: insert(),
  byId: selectOne(),
  search: selectList(),
});
`;

function json(value: object): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}

/** Jest does not find a `.ts` file by the ending `.js`, which an ES module must give. */
function importEnding({ runner, isModule }: Starter): string {
  return runner === 'jest' && !isModule ? '' : '.js';
}

function migration({ driver }: Starter): string {
  return `create table note (
  id ${driver.generatedKey},
  title varchar(200) not null,
  body text,
  created_at timestamp not null default current_timestamp
);
`;
}

function database(starter: Starter): string {
  const { driver, url } = starter;
  const readUrl =
    url === undefined
      ? "const url = process.env.TYBATIS_URL;\n  if (!url) throw new Error('Set TYBATIS_URL to the URL of the database.');"
      : `const url = process.env.TYBATIS_URL ?? ${stringLiteral(url)};`;
  return `import { createSessionFactory, migrate, type SessionFactory } from 'tybatis';
import { ${driver.name} } from 'tybatis/${driver.name}';
import { noteMapper } from './note-mapper${importEnding(starter)}';
import type { Statements } from './statements${importEnding(starter)}';

export type Database = SessionFactory<Statements>;

/** Applies the pending migrations, and loads the mappers. Paths count from the folder that the program starts in. */
export async function openDatabase(): Promise<Database> {
  ${readUrl}
  const dataSource = ${driver.name}(url);
  await migrate({ dataSource, directory: 'migrations' });
  return createSessionFactory<Statements>({
    dataSource,
    mappers: ['mappers', noteMapper],
    // The types follow the settings in tybatis.config.json, so keep the two alike.
    settings: { mapUnderscoreToCamelCase: true },
  });
}
`;
}

function test(starter: Starter): string {
  const { imports, hooks } = testStyles[starter.runner];
  return `import { strict as assert } from 'node:assert';
${imports}import { rollBackEachTest } from 'tybatis/testing';
import { openDatabase, type Database } from './database${importEnding(starter)}';
import { noteMapper } from './note-mapper${importEnding(starter)}';
import type { NotesAddParams } from './statements${importEnding(starter)}';

let db: Database;
${hooks[0]}(async () => {
  db = await openDatabase();
});
${hooks[1]}(() => db.close());
rollBackEachTest({ beforeEach, afterEach });

test('a note that was added can be read', async () => {
  const notes = db.getMapper(noteMapper);
  const note: NotesAddParams = { title: 'Buy milk' };
  await notes.add(note);
  assert.ok(note.id);

  const found = await notes.byId({ id: note.id });
  assert.equal(found?.title, 'Buy milk');
});

test('what another test wrote is gone', async () => {
  assert.equal((await db.getMapper(noteMapper).search({ pattern: 'Buy milk' })).length, 0);
});
`;
}

/** The files that belong together, by path. */
export function starterFiles(starter: Starter): Map<string, string> {
  const config = {
    url: starter.url ?? '${TYBATIS_URL}',
    mappers: ['mappers'],
    migrations: 'migrations',
    types: 'src/statements.ts',
    settings: { mapUnderscoreToCamelCase: true },
  };
  return new Map([
    ['tybatis.config.json', json(config)],
    [`migrations/${starter.nextMigration}-notes.sql`, migration(starter)],
    ['mappers/notes.xml', notesXml],
    ['src/note-mapper.ts', noteMapper],
    ['src/statements.ts', statements],
    ['src/database.ts', database(starter)],
    [testStyles[starter.runner].file, test(starter)],
  ]);
}

const compilerOptions = { target: 'es2023', module: 'nodenext', types: ['node'], strict: true, skipLibCheck: true };

/** What any project needs, for one that has none of its own. */
export const projectFiles: ReadonlyMap<string, string> = new Map([
  ['package.json', json({ private: true, type: 'module', scripts: { test: 'tsc && tsx --test src/*.test.ts' } })],
  ['tsconfig.json', json({ compilerOptions: { ...compilerOptions, noEmit: true }, include: ['src'] })],
  ['.gitignore', 'node_modules/\n.env\n*.db\n*.db-*\n'],
]);
