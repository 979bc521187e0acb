module.exports = {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  // The back ends of batch jobs take minutes, so they are tested on request, and before a release.
  testPathIgnorePatterns: process.env.TOKENWAY_TEST_BATCH ? [] : ['/batch-(scripts|slurm|durability)\\.test'],
  transform: {
    '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022' } }],
    '/node_modules/.*\\.js$': '@swc/jest',
  },
  // These are ES modules only, which Node can require() and jest cannot.
  transformIgnorePatterns: ['/node_modules/(?!(jose|openid-client|oauth4webapi)/)'],
  moduleNameMapper: {
    '^tokenway/(client|gateway|storage|testing|worker)$': '<rootDir>/src/$1',
    '^tokenway/rules$': '<rootDir>/src/sessions',
  },
  // Installs Temporal's program once, before suites that run side by side would each try to.
  globalSetup: '<rootDir>/test/support/global-setup.js',
  setupFilesAfterEnv: ['<rootDir>/test/support/setup.ts'],
  testTimeout: 120_000,
  // A third of the time, a test waits for a server.
  maxWorkers: 3,
  // A worker's heap grows with each test file, and slows it down.
  workerIdleMemoryLimit: '600MB',
};
