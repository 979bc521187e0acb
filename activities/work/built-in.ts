/** What the built-in handlers have in common. */
import type { BatchRuns } from '../../src/client/batch-runs';
import type { WorkItemCall } from '../../src/engine/handler-protocol';
import type { Answer } from '../../src/engine/messages';
import type { JobOrder } from '../../src/executor/job';
import { WorkFailure } from '../../src/handlers/attempt';
import type { Permits } from '../../src/handlers/permissions';
import type { ExecutorCommands, ServiceInterfaces, WorkItemHandlers } from '../../src/handlers/work-items';
import type { JsonObject } from '../../src/model/json';
import type { Storage } from '../../src/storage/storage';
import type { BatchConfig } from '../batch/locations';
import { mayGoTo, shown, type Policy } from '../http/policy';
import type { Credentials } from '../http/settings';
import type { Mailer } from '../mail';
import type { SoapConfig } from '../soap/mappers';
import type { Parameters } from './parameters';

/** What jBPM's handlers wrap a failure in, and so what the error events of existing files name. */
export const HANDLER_EXCEPTION = 'org.jbpm.bpmn2.handler.WorkItemHandlerRuntimeException';

/** What the configuration gives for work items. */
export interface WorkConfig {
  workItems: WorkItemHandlers;
  services: ServiceInterfaces;
  commands: ExecutorCommands;
  /** Without it, items that would call the outside stay open. */
  web?: Web;
  batch: BatchConfig & { folder: string };
}

export interface Web extends SoapConfig {
  policy: Policy;
  /** Where a WSDL that is no URL is looked for. */
  folder: string;
}

export interface Surroundings extends WorkConfig {
  mailer: Mailer;
  permits?: Permits;
  storage?: Storage;
  jobs: { submit(order: JobOrder): Promise<void>; withdraw(id: string): Promise<void> };
  /** Tests have none. */
  batchJobs?: Pick<BatchRuns, 'submit' | 'withdraw' | 'isActive' | 'cancelAll' | 'wasCancelled'>;
  now(): number;
  print(line: string): void;
}

/** One try at one item. */
export interface Work extends Pick<WorkItemCall, 'key' | 'wanted' | 'isDetached' | 'webService'> {
  parameters: Parameters;
  signal: AbortSignal;
  deadline: number;
  /** Whether a failure that asks for so many attempts would be final. */
  isLastOf(attempts: number | undefined): boolean;
}

export function completed(results: JsonObject = {}): Answer {
  return { work: { results } };
}

/** Those that the item names, those that it carries, or those that are configured for the URL. */
export function credentialsFor(policy: Policy, parameters: Parameters, url: URL): Credentials | undefined {
  const name = parameters.text('Credentials')?.trim();
  if (name !== undefined) {
    const named = policy.named(name);
    if (mayGoTo(named, url)) return named;
    throw new WorkFailure(`The credentials "${name}" are not for ${shown(url)}. Add that to their "urls".`);
  }
  const username = parameters.text('Username');
  return username === undefined
    ? policy.credentialsAt(url)
    : { username, password: parameters.text('Password') };
}
