/** `tokenway/rules`: Drools' rules in the application's own process, with no server. */
export { TokenwayError } from '../client/errors';
export type { Diagnostic } from '../model/diagnostics';
export type { ClassDescription } from '../readers/settings/classes';
export type { ConflictResolution } from '../rules/agenda/agenda';
export type { SourceFile } from '../readers/source-file';
export { loadRules, RuleSets, type LoadOptions } from './loading';
export type { LogEntry } from './log';
export type {
  ExecuteOptions,
  Execution,
  FactFilter,
  FactHandle,
  FireOptions,
  SessionOptions,
} from './options';
export type { RuleSession, SessionSnapshot } from './rule-session';
export type { RuleSet } from './rule-set';
