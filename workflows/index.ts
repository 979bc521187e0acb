/** The entry of the workflow bundle. The default export runs every other type, so each process can go by its own name. */
export { runProcess as default } from './process';
export { catalog as tokenwayCatalog } from './deployments/catalog';
export { storedDefinition as tokenwayDefinition, storedFiles as tokenwayFiles } from './deployments/stored';
export { workerSettings as tokenwaySettings } from './process/settings';
export { executorJob as tokenwayExecutorJob } from './executor-job';
export { batchJob as tokenwayBatchJob } from './batch-job';
export { bulkOperation as tokenwayBulkOperation } from './bulk/operation';
export { broadcast as tokenwayBroadcast } from './events/broadcast';
export { mailbox as tokenwayMailbox } from './events/mailbox';
export { timerStart as tokenwayTimerStart } from './events/timer-start';
export { timetable as tokenwayTimetable } from './scheduled/timetable';
export { scheduledStart as tokenwayScheduledStart } from './scheduled/start';
export { windowBoard as tokenwayWindowBoard } from './windows/board';
export { windowOpening as tokenwayWindowOpening } from './windows/opening';
export { windowPolicy as tokenwayWindowPolicy } from './windows/policy';
export { windowRun as tokenwayWindowRun } from './windows/run';

// Temporal's SDK takes a stack trace for every promise, and maps each line of it to its source. That is a quarter of the
// sandbox's work, and an interpreter's stack says nothing of its process. To place a fault, take this out and replay.
Reflect.deleteProperty(Error, 'stackTraceLimit');
