import type { Diagnostics } from '../../model/diagnostics';

/** What the readers of BPMN and of Drools Flow both keep while they read a process. */
export interface FlowReading {
  readonly diagnostics: Diagnostics;
  /** The variables and declared classes, whose names a script may use without their being Java's. */
  readonly knownNames: ReadonlySet<string>;
  readsSettings: boolean;
}
