/** `tokenway/testing`: unit tests for processes, in memory, with no server. */
export { TokenwayError } from '../client/errors';
export type { Stub } from './outside';
export { TestEngine, type TestOptions } from './test-engine';
export type { TestInstance } from './test-instance';
