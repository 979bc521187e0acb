const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const globals = require('globals');
const typescript = require('typescript-eslint');

/** For each part, the others that it may import: the arrows of docs/architecture.md. */
const MAY_IMPORT = {
  'src/model': [],
  'src/time': ['src/model'],
  'src/script': ['src/model', 'src/time'],
  'src/rules': ['src/model', 'src/time', 'src/script'],
  'src/engine': ['src/model', 'src/time', 'src/script', 'src/rules'],
  'src/executor': ['src/model', 'src/time', 'src/engine'],
  'src/batch': ['src/model', 'src/time', 'src/engine'],
  'src/readers': ['src/model', 'src/time', 'src/script', 'src/rules', 'src/batch'],
  'src/identity': ['src/model', 'src/readers', 'src/client/errors'],
  'src/access': ['src/model', 'src/identity', 'src/engine/commands/shapes', 'src/client/errors'],
  'src/handlers': ['src/model', 'src/identity/identity', 'src/time', 'src/script', 'src/engine'],
  workflows: [
    'src/model',
    'src/script/runtime',
    'src/time/timer-plan',
    'src/engine',
    'src/executor',
    'src/batch',
  ],
  activities: [
    'src/batch',
    'workflows/batch-contract',
    'src/model',
    'src/engine',
    'src/executor',
    'src/handlers',
    'src/readers/encoding',
    'src/readers/files',
    'src/client',
    'src/worker/bundle',
    'src/worker/timer-starts',
    'src/worker/scheduled-starts',
    'workflows/contract',
    'workflows/scheduled/contract',
  ],
  'src/sessions': ['src/model', 'src/script', 'src/rules', 'src/engine', 'src/readers', 'src/client/errors'],
  'src/client': [
    'src/batch',
    'workflows/batch-contract',
    'src/model',
    'src/time',
    'src/engine',
    'src/executor',
    'src/readers',
    'src/sessions',
    'workflows/contract',
    'workflows/listed-tasks',
    'workflows/scheduled/contract',
    'workflows/search-index',
  ],
  'src/worker': [
    'src/batch',
    'src/model',
    'src/time',
    'src/script/runtime',
    'src/engine/process-events',
    'src/identity',
    'src/access',
    'src/readers',
    'src/handlers',
    'src/client',
    'activities',
    'workflows/contract',
    'workflows/scheduled/contract',
    'workflows/search-index',
  ],
  'src/gateway': [
    'src/model',
    'src/batch',
    'src/engine/instance-view',
    'src/engine/names',
    'src/executor/job',
    'src/client',
    'src/access',
    'src/identity/identity',
    'src/readers/source-file',
    'src/worker/log',
    'workflows/scheduled/contract',
  ],
  'src/testing': [
    'src/model',
    'src/time',
    'src/engine',
    'src/executor',
    'src/readers',
    'src/handlers',
    'src/client',
    'src/worker',
    'activities',
    'workflows/contract',
  ],
  'src/cli': [
    'src/batch',
    'src/model',
    'src/time',
    'src/readers',
    'src/handlers',
    'src/client',
    'src/worker',
    'src/gateway',
    'src/testing',
    'src/identity',
    'src/access',
    'activities/work',
  ],
};

/** The parts that run in Temporal's sandbox, with the only packages that they may import. */
const SANDBOXED = {
  'src/model': [],
  'src/time': ['luxon'],
  'src/script': ['luxon'],
  'src/rules': [],
  'src/engine': [],
  'src/executor': [],
  'src/batch': ['zod'],
  workflows: ['@temporalio/common', '@temporalio/workflow'],
};
const PURE = Object.keys(SANDBOXED).filter((part) => part !== 'workflows');

module.exports = defineConfig(
  { ignores: ['dist', 'coverage', '.tokenway'] },
  js.configs.recommended,
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs', globals: globals.node } },
  { files: ['**/*.mjs'], languageOptions: { globals: globals.node } },
  {
    files: ['**/*.ts'],
    ignores: ['test/**'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } },
    plugins: { tokenway: { rules: { boundaries: require('./scripts/boundaries-rule') } } },
    rules: {
      'tokenway/boundaries': ['error', { root: __dirname, parts: MAY_IMPORT, packages: SANDBOXED }],
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      '@typescript-eslint/no-confusing-void-expression': 'off',
      // What a program that has only rules never needs is loaded late, by code that cannot wait for an import().
      '@typescript-eslint/no-require-imports': [
        'error',
        { allow: ['^(fflate|iconv-lite|\\./processes|\\./flows|\\./tosca)$'] },
      ],
      'no-eval': 'error',
      'no-new-func': 'error',
    },
  },
  {
    files: PURE.map((part) => `${part}/**/*.ts`),
    rules: {
      'no-restricted-globals': [
        'error',
        'process',
        'Buffer',
        'performance',
        'crypto',
        'fetch',
        'setTimeout',
        'setInterval',
        'structuredClone',
        'require',
      ],
      'no-restricted-properties': [
        'error',
        ...['Date.now', 'Math.random', 'DateTime.now', 'DateTime.local'].map((name) => {
          const [object, property] = name.split('.');
          return { object, property, message: 'Time and chance are inputs of a step.' };
        }),
      ],
      'no-restricted-syntax': [
        'error',
        {
          selector: 'NewExpression[callee.name="Date"][arguments.length=0]',
          message: 'Time is an input of a step.',
        },
      ],
    },
  },
  {
    // Kubernetes' client declares its plain data as classes.
    files: ['activities/batch/kubernetes*.ts'],
    rules: {
      '@typescript-eslint/no-misused-spread': 'off',
      '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
    },
  },
  {
    files: ['test/**/*.ts'],
    extends: [typescript.configs.recommended],
    languageOptions: { globals: { ...globals.node, ...globals.jest } },
  },
);
