/** The bodies of Conductor's scheduledwf. */
import type { Response } from 'express';
import { z } from 'zod';
import { SCHEDULE_STATUSES } from '../../../workflows/scheduled/contract';
import type {
  ScheduledExecution,
  ScheduledWorkflow,
  Scheduler,
  SchedulerManager,
  SearchResult,
} from '../../client';
import type { ProblemDocument } from '../problems';
import { text, values } from '../shapes';

export const status = z.enum(SCHEDULE_STATUSES);

const audited = {
  ownerApp: text.optional(),
  createdBy: text.optional(),
  updatedBy: text.optional(),
  createTime: z.int(),
  updateTime: z.int(),
};
const order = { wfName: text, wfVersion: z.int(), wfInput: values, cronExpression: text };
const writtenTime = text.describe('`dd-MM-yyyy HH:mm:ss:SSS`');

export const definition: z.ZodType<ScheduledWorkflow> = z
  .object({ ...order, status, ...audited })
  .meta({ id: 'ScheduledWorkflow' });

export const manager: z.ZodType<SchedulerManager> = z.object({
  id: text,
  name: text,
  nodeAddress: text,
  status: z.enum(['RUNNING', 'SHUTDOWN']),
});

export const scheduler: z.ZodType<Scheduler> = z.object({
  id: text,
  name: text,
  ...order,
  state: z.enum(['INITIALIZED', 'SCHEDULING_FAILED', 'RUNNING', 'SHUTDOWN', 'SHUTDOWN_FAILED']),
  nodeAddress: text.optional(),
  managerRefId: text.optional(),
  schedulingException: z.object({ message: text }).optional(),
  reSchedulingEnabled: z.boolean(),
  ...audited,
});

export const execution: z.ZodType<ScheduledExecution> = z.object({
  schedulerId: text,
  name: text,
  wfName: text,
  wfVersion: z.int(),
  nodeAddress: text,
  managerRefId: text,
  executedAt: writtenTime,
  lastExecutionEndedAt: writtenTime,
  nextRunAt: writtenTime.optional(),
  triggerId: text.optional(),
  executionStatus: z.enum(['SUCCESS', 'FAILURE']),
  executionFailureReason: text.optional(),
  input: values,
  ...audited,
});

export function resultsOf<T>(item: z.ZodType<T>): z.ZodType<SearchResult<T>> {
  return z.object({ totalHits: z.int(), results: z.array(item) });
}

/** Its clients know nothing of the tags that keep `10.0` and large whole numbers, so these go back as they came. */
export function send(response: Response, answer: unknown): void {
  const json = JSON.stringify(answer).replace(
    /\{"\$double":(-?\d+)\}|\{"\$double":(-?\d[\d.e+]*)\}|\{"\$(?:long|integer)":"(-?(?:0|[1-9]\d*))"\}/g,
    (_, whole?: string, other?: string, digits?: string) => other ?? digits ?? `${whole ?? ''}.0`,
  );
  response.type('json').send(json);
}

/** For the original, whatever it does not find or cannot do as asked is invalid input. */
export function refuse(problem: ProblemDocument, response: Response): void {
  const status = [404, 409, 422].includes(problem.status) ? 400 : problem.status;
  response.status(status).json({
    status,
    message: problem.detail,
    instance: response.req.hostname,
    retryable: status === 503 || status === 504,
    validationErrors: problem.errors?.map(({ field, message }) => ({ path: field, message })),
  });
}
