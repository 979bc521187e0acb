module.exports = {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022' } }] },
  moduleNameMapper: {
    '^tokenway/(client|gateway|testing|worker)$': '<rootDir>/src/$1',
    '^tokenway/rules$': '<rootDir>/src/sessions',
  },
  // Installs Temporal's program once, before suites that run side by side would each try to.
  globalSetup: '<rootDir>/test/support/global-setup.js',
  setupFilesAfterEnv: ['<rootDir>/test/support/setup.ts'],
  testTimeout: 120_000,
  maxWorkers: 2,
};
