const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const hooks = require('eslint-plugin-react-hooks');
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
  'src/readers': ['src/model', 'src/time', 'src/script', 'src/rules', 'src/batch', 'src/windows'],
  'src/identity': ['src/model', 'src/readers', 'src/client/errors'],
  'src/access': [
    'src/model',
    'src/identity',
    'src/engine/commands/shapes',
    'src/client/errors',
    'src/workspace/settings',
  ],
  'src/workspace': ['src/model', 'src/rules', 'src/readers', 'src/client/errors'],
  'src/storage': ['src/model', 'src/client/errors'],
  'src/handlers': [
    'src/model',
    'src/storage',
    'src/identity/identity',
    'src/time',
    'src/script',
    'src/engine',
  ],
  workflows: [
    'src/model',
    'src/script/runtime',
    'src/time/timer-plan',
    'src/engine',
    'src/executor',
    'src/batch',
    'src/windows',
  ],
  'src/windows': ['src/model', 'src/time', 'src/script', 'src/rules', 'src/engine/instance-view'],
  activities: [
    'src/batch',
    'workflows/batch-contract',
    'src/model',
    'src/engine',
    'src/executor',
    'src/handlers',
    'src/storage',
    'src/readers/encoding',
    'src/readers/files',
    'src/client',
    'src/worker/bundle',
    'src/worker/timer-starts',
    'src/worker/scheduled-starts',
    'workflows/windows/contract',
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
    'src/storage',
    'src/windows',
    'workflows/windows/contract',
    'workflows/contract',
    'workflows/deployments',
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
    'src/engine/trail/entries',
    'src/engine/commands/start',
    'src/windows',
    'workflows/windows/contract',
    'src/identity',
    'src/access',
    'src/storage',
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
    'src/engine/trail/entries',
    'src/executor/job',
    'src/windows/policy/policy',
    'src/client',
    'src/access',
    'src/identity/identity',
    'src/readers/source-file',
    'src/worker/bundle',
    'src/worker/log',
    'src/workspace',
    'workflows/scheduled/contract',
  ],
  // Beside these, the types of any part.
  'src/console': ['src/model', 'src/engine/instance-view'],
  'src/testing': [
    'src/model',
    'src/time',
    'src/engine',
    'src/executor',
    'src/readers',
    'src/handlers',
    'src/client',
    'src/worker',
    'src/storage',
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
    'src/storage',
    'src/identity',
    'src/access',
    'src/workspace/settings',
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
  'src/windows': ['luxon'],
  workflows: ['@temporalio/common', '@temporalio/workflow'],
};
const PURE = Object.keys(SANDBOXED).filter((part) => part !== 'workflows');
const tokenway = { rules: { boundaries: require('./scripts/boundaries-rule') } };
const boundaries = { root: __dirname, parts: MAY_IMPORT, packages: SANDBOXED };

module.exports = defineConfig(
  { ignores: ['dist', 'coverage', '.tokenway'] },
  js.configs.recommended,
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs', globals: globals.node } },
  { files: ['**/*.mjs'], languageOptions: { globals: globals.node } },
  {
    files: ['**/*.ts'],
    ignores: ['test/**', 'src/console/**'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } },
    plugins: { tokenway },
    rules: {
      'tokenway/boundaries': ['error', boundaries],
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
        { allow: ['^(iconv-lite|\\./processes|\\./policies|\\./flows|\\./tosca)$'] },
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
    // Without the rules that need types, which would load the server's program a second time.
    files: ['src/console/**/*.{ts,tsx}'],
    extends: [typescript.configs.strict, hooks.configs['recommended-latest']],
    plugins: { tokenway },
    rules: {
      'tokenway/boundaries': ['error', { ...boundaries, takesAnyTypes: true }],
      'react-hooks/exhaustive-deps': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      'no-restricted-syntax': [
        'error',
        {
          selector:
            ':matches(Identifier, JSXIdentifier)[name=/^(dangerouslySetInnerHTML|innerHTML|insertAdjacentHTML)$/]',
          message: "Users' text must stay text.",
        },
      ],
    },
  },
  {
    files: ['test/**/*.ts'],
    extends: [typescript.configs.recommended],
    languageOptions: { globals: { ...globals.node, ...globals.jest } },
  },
);
