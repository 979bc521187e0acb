import { WithStartWorkflowOperation } from '@temporalio/client';
import {
  CHANGE_UPDATE,
  SCHEDULE_STATUSES,
  TIMETABLE_QUERY,
  TIMETABLE_TYPE,
  timetableId,
  type Change,
  type ScheduledExecution,
  type ScheduledWorkflow,
  type Scheduler,
  type ScheduleStatus,
  type Timetable,
} from '../../workflows/scheduled/contract';
import { checkStart } from '../engine/commands/start';
import { quoted } from '../model/diagnostics';
import { isJsonObject } from '../model/json';
import { variablesFromJavaScript } from '../model/plain';
import { STORE_OUTSIDE } from '../model/references';
import { CronError, parseCron } from '../time/cron';
import { checkOptions, TokenwayError } from './errors';
import type { Link } from './link';
import type { Variables } from './options';
import type { Registry } from './registry';
import {
  findExecutions,
  findSchedulers,
  livePlaces,
  managersOf,
  searchOf,
  type SchedulerManager,
  type SchedulerSearch,
  type SearchResult,
} from './scheduler-search';

export interface ScheduleWorkflowOptions extends Pick<
  ScheduledWorkflow,
  'wfName' | 'status' | 'ownerApp' | 'createdBy' | 'updatedBy'
> {
  /** In Quartz's form, and in the workers' `timeZone`. */
  cronExpression: string;
  /** By default 1, not the latest. */
  wfVersion?: number;
  wfInput?: Variables;
}

const MAX_INPUT_SIZE = 256 * 1024;
const MAX_TEXT_LENGTH = 2_000;

function invalid(message: string): TokenwayError {
  return new TokenwayError('invalid', message);
}

function checkText(name: string, value: unknown): void {
  if (typeof value !== 'string' || value.length > MAX_TEXT_LENGTH)
    throw invalid(`"${name}" must be text of at most ${MAX_TEXT_LENGTH} characters.`);
}

function checkStatus(status: ScheduleStatus): void {
  if (!SCHEDULE_STATUSES.includes(status))
    throw invalid(`"status" must be one of ${quoted(SCHEDULE_STATUSES)}.`);
}

/** Processes that start by a cron expression, with the records of Conductor's scheduledwf. */
export class ScheduledWorkflows {
  /** @internal Use the client's `scheduledWorkflows`. */
  constructor(
    private readonly link: Link,
    private readonly registry: Registry,
  ) {}

  /** A process has one schedule. One that is stopped is replaced, and one that runs is a `conflict`. */
  create(options: ScheduleWorkflowOptions): Promise<ScheduledWorkflow> {
    return this.link.call(async () => {
      checkOptions(options, [
        'wfName',
        'wfVersion',
        'wfInput',
        'status',
        'cronExpression',
        'ownerApp',
        'createdBy',
        'updatedBy',
      ]);
      const { wfName, wfVersion = 1, wfInput: given = {}, status, cronExpression, ...audit } = options;
      checkText('wfName', wfName);
      checkText('cronExpression', cronExpression);
      for (const [name, value] of Object.entries<unknown>(audit))
        if (value !== undefined) checkText(name, value);
      checkStatus(status);
      if (wfName.includes(':')) throw invalid('"wfName" cannot contain ":".');
      if (!Number.isInteger(wfVersion)) throw invalid('"wfVersion" must be a whole number.');
      if (!isJsonObject(given)) throw invalid('"wfInput" must be an object.');
      try {
        parseCron(cronExpression);
      } catch (error) {
        throw error instanceof CronError ? invalid(`"cronExpression": ${error.message}`) : error;
      }
      const wfInput = variablesFromJavaScript(given);
      if (Buffer.byteLength(JSON.stringify(wfInput)) > MAX_INPUT_SIZE)
        throw invalid(`"wfInput" is larger than 256 KiB. ${STORE_OUTSIDE}`);
      checkStart((await this.registry.find(wfName, wfVersion)).definition, { variables: wfInput });
      return this.change({ create: { wfName, wfVersion, status, wfInput, cronExpression, ...audit } });
    });
  }

  /** Resolves once the Temporal Schedule is made or deleted. Instances that it has started go on. */
  setStatus(
    name: string,
    status: ScheduleStatus,
    options: { updatedBy?: string } = {},
  ): Promise<ScheduledWorkflow> {
    return this.link.call(() => {
      checkOptions(options, ['updatedBy']);
      checkText('name', name);
      checkStatus(status);
      if (options.updatedBy !== undefined) checkText('updatedBy', options.updatedBy);
      return this.change({ name, status, ...options });
    });
  }

  async get(name: string): Promise<ScheduledWorkflow> {
    const found = (await this.list()).find(({ wfName }) => wfName === name);
    if (!found) throw new TokenwayError('not-found', `There is no schedule of "${name}".`);
    return found;
  }

  /** The stopped ones too. */
  list(): Promise<ScheduledWorkflow[]> {
    return this.link.call(async () => (await this.timetable()).definitions);
  }

  /** There is one for each time that a schedule was set to `RUN`. */
  schedulers(search: SchedulerSearch): Promise<SearchResult<Scheduler>> {
    return this.link.call(async () => {
      const checked = searchOf(search);
      return findSchedulers((await this.timetable()).schedulers, await livePlaces(this.link), checked);
    });
  }

  /** The firings within Temporal's retention. It lags a moment behind them. */
  executions(search: SchedulerSearch): Promise<SearchResult<ScheduledExecution>> {
    return this.link.call(() => findExecutions(this.link, searchOf(search)));
  }

  /** The machines that have workers, or had when a schedule was started. */
  managers(nodeAddress?: string): Promise<SchedulerManager[]> {
    return this.link.call(async () =>
      managersOf((await this.timetable()).schedulers, await livePlaces(this.link)).filter(
        (manager) => manager.nodeAddress === (nodeAddress ?? manager.nodeAddress),
      ),
    );
  }

  private change(change: Change): Promise<ScheduledWorkflow> {
    const { temporal, taskQueue } = this.link;
    return temporal.workflow.executeUpdateWithStart<() => Promise<void>, ScheduledWorkflow, [Change]>(
      CHANGE_UPDATE,
      {
        args: [change],
        startWorkflowOperation: new WithStartWorkflowOperation(TIMETABLE_TYPE, {
          workflowId: timetableId(taskQueue),
          taskQueue,
          workflowIdConflictPolicy: 'USE_EXISTING',
          staticSummary: 'The scheduled workflows. Leave it running.',
        }),
      },
    );
  }

  private async timetable(): Promise<Omit<Timetable, 'format'>> {
    const found = await this.link.queryIfStarted<Timetable>(
      timetableId(this.link.taskQueue),
      TIMETABLE_QUERY,
    );
    return found ?? { definitions: [], schedulers: [] };
  }
}
