/** `tokenway/client`: deploy processes, and start and drive their instances. */
export { connect, type TokenwayClient } from './client';
export { TokenwayError, type ErrorCode } from './errors';
export type { BatchJobSpec } from '../batch/spec';
export type { BatchJob, BatchJobSummary, BatchLogLine } from '../batch/view';
export type { Person } from '../engine/commands/shapes';
export type {
  IncidentView,
  InstanceView,
  SubscriptionView,
  TaskState,
  TaskSummary,
  TaskView,
  TimerView,
  TokenView,
  WorkView,
} from '../engine/instance-view';
export type { TrailEntry, TrailKind } from '../engine/trail/entries';
export type { MigrationReport } from '../engine/migration';
export type { ExecutorAttempt, ExecutorJob, ExecutorJobSummary } from '../executor/view';
export type { Form, FormButton, FormField, FormView } from '../forms/form';
export type { Diagnostic } from '../model/diagnostics';
export type { SourceFile } from '../readers/source-file';
export type { Batch, CancelBatchJobOptions, SubmitBatchJobOptions } from './batch';
export type { BatchJobFilter } from './batch-runs';
export type { Deployments } from './deployments/deployments';
export type * from './deployments/types';
export type { Bulk, BulkWaitOptions } from './bulk';
export type { BulkRequest } from './bulk-order';
export type { BulkFilter, BulkOperation, BulkOperationSummary } from '../../workflows/bulk/contract';
export type { AgendaItem, AgendaView } from '../engine/rules/agenda-view';
export type { NodeCount, ProcessCounts, VersionCounts } from './diagrams/counts';
export type { Diagrams } from './diagrams/diagrams';
export type { CreateJobOptions, Executor, ExecutorJobFilter, RequeueJobOptions } from './executor';
export type { Forms, TaskFormOptions } from './forms';
export { ImportError } from './importing/error';
export type * from './importing/types';
export type { TaskFilter } from './inbox/filter';
export type { TaskPage } from './inbox/selection';
export type { IncidentCause, IncidentCauses, IncidentFilter } from './incident-causes';
export type { InstanceFilter, InstanceSummary } from './instance-list';
export type { ConnectOptions } from './link';
export type {
  AddTokenOptions,
  CompleteOptions,
  CreateOptions,
  DeployedProcess,
  EventOptions,
  EventReceipt,
  FailOptions,
  IncidentOptions,
  MigrateOptions,
  SignalOptions,
  StartOptions,
  TaskOptions,
  TaskUpdate,
  TokenOptions,
  Variables,
  WaitOptions,
} from './options';
export type { StoredValues } from './stored';
export type { Reference } from '../model/references';
export type { Page } from './paging';
export type { DeployedRuleSet, ExecuteOptions, Execution, OpenSessionOptions, RuleService } from './rules';
export type { ScheduledWorkflows, ScheduleWorkflowOptions } from './scheduled-workflows';
export type { SchedulerManager, SchedulerSearch, SearchResult } from './scheduler-search';
export type {
  ScheduledExecution,
  ScheduledWorkflow,
  Scheduler,
  ScheduleStatus,
} from '../../workflows/scheduled/contract';
export type { DashboardOptions } from './statistics';
export type { Dashboard, ProcessStatistics } from './statistics/dashboard';
export type { TrailExportOptions, TrailLine, TrailOptions, TrailPage } from './trails';
export type { FireOptions, HeldFact, WorkingMemory } from './working-memory';
export type * from './windows/types';
