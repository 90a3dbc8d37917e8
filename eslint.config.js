import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig, globalIgnores } from 'eslint/config';
import ts from 'typescript-eslint';

const SOURCE = '{apps,libs,tools}/*/src/**/*.ts';
const TESTS = '{apps,libs,tools}/*/test/**/*.ts';
/** The only code that runs in a browser, and has the DOM's types. */
const BROWSER_FOLDERS = ['libs/fastify/src/monitor/page/browser', 'libs/service-kit/src/pages/browser'];

/** The layers that each layer's source may import. A project names its layer in project.json. */
const LAYERS = {
  core: [],
  adapter: ['core'],
  importer: ['core'],
  command: ['core', 'adapter', 'importer'],
  contracts: ['core'],
  kit: ['core', 'adapter', 'contracts'],
  app: ['core', 'adapter', 'contracts', 'kit'],
  servers: [],
  testing: ['core', 'adapter', 'servers'],
  tool: ['core', 'adapter', 'contracts', 'kit', 'servers', 'testing'],
};

const sourceConstraints = [
  ...Object.entries(LAYERS).map(([layer, allowed]) => ({
    sourceTag: `layer:${layer}`,
    onlyDependOnLibsWithTags: allowed.map((name) => `layer:${name}`),
  })),
  {
    sourceTag: 'layer:core',
    bannedExternalImports: ['mysql2*', 'pg', 'libsql*', 'ioredis*', 'fastify*', '@fastify/*'],
  },
];

// No layer is paired with itself, or nx would hold a project's imports of its own files to the constraints.
const layerTags = Object.keys(LAYERS).map((layer) => `tag:layer:${layer}`);
const layerPairs = layerTags.flatMap((from) => layerTags.filter((to) => to !== from).map((to) => [from, to]));

function boundaries(options) {
  return [
    'error',
    {
      // nx counts the imports of tests too, and the mapper's tests use the drivers. LAYERS rules out cycles in source.
      ignoredCircularDependencies: layerPairs,
      checkDynamicDependenciesExceptions: ['.*'],
      ...options,
    },
  ];
}

/** The folders of the mapper's source. Each imports only those after it. */
const STAGES = ['factory', 'execute', 'render', 'cache', 'map', 'read', 'migrate', 'model', 'driver', 'sql', 'base'];

const stageOrder = STAGES.map((stage, at) => {
  const above = ['index\\.js', 'extend\\.js', 'tooling\\.js', ...STAGES.slice(0, at).map((name) => `${name}/`)];
  const pattern = { regex: `^(\\.\\./)+(${above.join('|')})`, message: `${stage}/ imports only the folders below it.` };
  return {
    files: [`libs/mapper/src/${stage}/**/*.ts`],
    rules: { 'no-restricted-imports': ['error', { patterns: [pattern] }] },
  };
});

const DIALECT_NAME = 'Literal[value=/^(mysql|sqlite|postgres)$/]';

export default defineConfig(
  globalIgnores(['**/dist', '**/coverage', '.nx', '.data', 'apps/*/src/generated', 'tools/package-check/consumer']),
  js.configs.recommended,
  {
    plugins: { '@nx': nx },
    linterOptions: { reportUnusedDisableDirectives: 'error' },
    rules: { eqeqeq: ['error', 'always', { null: 'ignore' }] },
  },
  { files: ['**/*.ts'], extends: [ts.configs.recommended] },
  {
    files: [SOURCE],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { project: './tsconfig.json', tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@nx/enforce-module-boundaries': boundaries({ depConstraints: sourceConstraints }),
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/no-unnecessary-condition': ['error', { allowConstantLoopConditions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  BROWSER_FOLDERS.map((folder) => ({
    files: [`${folder}/*.ts`],
    languageOptions: { parserOptions: { project: `./${folder}/tsconfig.json` } },
  })),
  {
    files: ['apps/*/src/**/*.ts', 'libs/{contracts,service-kit}/src/**/*.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            { group: ['@tybatis/mapper/*'], message: 'Use the library by its public names, as users do.' },
            { group: ['@tybatis/service-kit/testing'], message: 'It is for tests only.' },
          ],
        },
      ],
    },
  },
  {
    files: ['libs/{mysql,postgres,sqlite,redis-cache}/src/**/*.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ group: ['@tybatis/*'], message: 'Use tybatis/extend, as an outside driver or store would.' }] },
      ],
    },
  },
  stageOrder,
  {
    files: ['libs/{mapper,cli,fastify}/src/**/*.ts'],
    ignores: ['libs/mapper/src/sql/dialects/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: `:matches(BinaryExpression, SwitchCase) > ${DIALECT_NAME}`,
          message: "Put what differs in the Dialect, rather than compare a dialect's name.",
        },
      ],
    },
  },
  {
    files: [TESTS],
    rules: {
      // A test may use any library, but no app other than its own.
      '@nx/enforce-module-boundaries': boundaries({ allowCircularSelfDependency: true }),
      '@typescript-eslint/no-explicit-any': 'off',
    },
  },
  {
    files: ['**/*.ts'],
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
);
