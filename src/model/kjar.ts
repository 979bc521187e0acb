import { own } from './json';

/** Whether a kjar's instances share one durable rule session, or each has its own working memory. */
export type RuntimeStrategy = 'singleton' | 'per-instance';

/** By jBPM's names. A request has no facts of its own here, so those of its instance stay. */
export const RUNTIME_STRATEGIES: Readonly<Record<string, RuntimeStrategy>> = {
  SINGLETON: 'singleton',
  PER_PROCESS_INSTANCE: 'per-instance',
  PER_REQUEST: 'per-instance',
  PER_CASE: 'per-instance',
};

export function strategyNamed(name: string): RuntimeStrategy | undefined {
  return name === 'per-instance' ? name : own(RUNTIME_STRATEGIES, name.toUpperCase().replaceAll('-', '_'));
}

/** What its kjar says of a process. */
export interface KjarSettings {
  /** Classes, by the work item's name. */
  handlers?: Record<string, string>;
  /** Classes. */
  listeners?: string[];
  /** The durable session that holds its facts, with the rule set that it runs. */
  session?: { id: string; ruleSet: string };
  /** A condition or a script may look at that session's facts before any rule task has. */
  readsFacts?: true;
}
