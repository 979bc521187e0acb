/** Each effect as Temporal does it. None of these throws: a failure is an answer for the engine. */
import {
  ApplicationFailure,
  getExternalWorkflowHandle,
  proxyActivities,
  proxyLocalActivities,
  rootCause,
  startChild as startChildWorkflow,
  workflowInfo,
  type ActivityFailure,
  type ActivityOptions,
} from '@temporalio/workflow';
import { checkStart } from '../../src/engine/commands/start';
import type { FaultCode } from '../../src/engine/faults';
import type { Answer, EffectOf } from '../../src/engine/messages';
import { messageOf } from '../../src/model/diagnostics';
import { own } from '../../src/model/json';
import {
  EXPECT_SIGNAL,
  mailboxId,
  RELATIVE_SIGNAL,
  workflowTypeOf,
  type Activities,
  type ProcessInput,
} from '../contract';
import { ACTIVE } from '../search-index';
import { fitsPayload } from './payload';

/** An activity decides for itself when to give up. The count here is for workers that die in it. */
const RETRY = { initialInterval: '1s', maximumInterval: '1m', maximumAttempts: 20 } as const;

function activities(summary: string, options: ActivityOptions): Activities {
  return proxyActivities<Activities>({ retry: RETRY, summary: summary.slice(0, 120), ...options });
}

/** An activity that gives up says why in an answer, which it puts in its failure's details. */
function failureOf(code: FaultCode, what: string, error: unknown): Answer {
  const { cause } = error as Partial<ActivityFailure>;
  const given = cause instanceof ApplicationFailure ? (cause.details?.[0] as Answer | undefined) : undefined;
  return given?.failure
    ? given
    : { failure: { code, message: `${what} ${rootCause(error) ?? messageOf(error)}`.slice(0, 2_000) } };
}

export async function invokeHandler({ call }: EffectOf<'invoke'>): Promise<Answer> {
  const { className } = call.handler;
  // The handler has a timeout of its own. The heartbeat is what notices a dead worker.
  return activities(className, { startToCloseTimeout: '1 day', heartbeatTimeout: '15s' })
    .invokeHandler(call)
    .catch((error: unknown) => failureOf('handler-failed', `${className} could not be run:`, error));
}

export async function performWork({ item }: EffectOf<'work'>): Promise<Answer> {
  return activities(item.node.name ?? item.name, { startToCloseTimeout: '1 day', heartbeatTimeout: '15s' })
    .performWork(item)
    .catch((error: unknown) => failureOf('handler-failed', `${item.name} could not be run:`, error));
}

export async function evaluateSnippet({ snippet }: EffectOf<'evaluate'>): Promise<Answer> {
  return proxyLocalActivities<Activities>({
    startToCloseTimeout: '2m',
    retry: { maximumAttempts: 3 },
    summary: snippet.language,
  })
    .evaluateSnippet(snippet)
    .catch((error: unknown) => failureOf('script-failed', 'The snippet could not be run:', error));
}

export async function publishEvent({ event }: EffectOf<'publish'>): Promise<Answer> {
  return activities(event.name, { startToCloseTimeout: '1h', heartbeatTimeout: '15s' })
    .publishEvent(event)
    .then(
      () => ({}),
      (error: unknown) =>
        failureOf('event-failed', `The ${event.kind} "${event.name}" could not be sent:`, error),
    );
}

/** There is a mailbox only while it has messages, or has lately had some. */
export async function expectMessage({ message, key }: EffectOf<'expect'>): Promise<undefined> {
  const { taskQueue, workflowId } = workflowInfo();
  await getExternalWorkflowHandle(mailboxId(taskQueue, message, key))
    .signal(EXPECT_SIGNAL, workflowId)
    .catch(() => undefined);
  return undefined;
}

export async function sendMail({ mail }: EffectOf<'mail'>): Promise<Answer> {
  return activities(mail.subject || 'No subject', { startToCloseTimeout: '10m', heartbeatTimeout: '15s' })
    .sendMail(mail)
    .catch((error: unknown) => failureOf('mail-failed', 'The mail could not be sent:', error));
}

export async function sendMessage({ to, message }: EffectOf<'send'>): Promise<Answer | undefined> {
  try {
    await getExternalWorkflowHandle(to).signal(RELATIVE_SIGNAL, message);
    return undefined;
  } catch (error) {
    return failureOf('call-failed', `${to} cannot be reached:`, error);
  }
}

/** The child's report is the answer, unless it cannot be started. */
export async function startChild(
  effect: EffectOf<'start-child'>,
  bound: Record<string, number>,
  onLost: () => void,
): Promise<Answer | undefined> {
  const { process, binding, start } = effect;
  try {
    const wanted = effect.version ?? (binding === 'early' ? own(bound, process) : undefined);
    const { definition, version, bindings } = await activities(process, {
      startToCloseTimeout: '20s',
    }).findProcess(process, wanted);
    checkStart(definition, start);
    const input: ProcessInput = { definition, bindings, start: { ...start, version } };
    if (!fitsPayload(input))
      throw new Error("Its definition and its variables together pass Temporal's limit of 2 MiB.");
    const child = await startChildWorkflow(workflowTypeOf(definition.name), {
      workflowId: start.id,
      args: [input],
      // The child answers by signal, and must outlive this run's continue-as-new.
      parentClosePolicy: 'ABANDON',
      cancellationType: 'ABANDON',
      memo: { process: definition.name, version },
      typedSearchAttributes: ACTIVE,
      staticSummary: `Version ${version}, called by another instance`,
    });
    child.result().catch(onLost);
    return undefined;
  } catch (error) {
    return failureOf('call-failed', `The process "${process}" could not be called.`, error);
  }
}
