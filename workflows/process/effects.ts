/** Each effect as Temporal does it. None of these throws: a failure is an answer for the engine. */
import {
  getExternalWorkflowHandle,
  proxyLocalActivities,
  startChild as startChildWorkflow,
  workflowInfo,
} from '@temporalio/workflow';
import { checkStart } from '../../src/engine/commands/start';
import type { Answer, EffectOf } from '../../src/engine/messages';
import { own } from '../../src/model/json';
import { STORE_OUTSIDE } from '../../src/model/references';
import type { Route } from '../../src/model/settings';
import { activities, failureOf } from '../activities';
import {
  EXPECT_SIGNAL,
  mailboxId,
  RELATIVE_SIGNAL,
  startMemo,
  workflowTypeOf,
  type Activities,
  type ProcessInput,
} from '../contract';
import { runErrand } from '../routing';
import { ACTIVE } from '../search-index';
import { fitsPayload } from './payload';

export function invokeHandler(
  { call, relay }: EffectOf<'invoke'>,
  route: Route | undefined,
): Promise<Answer> {
  const name = call.handler.className;
  return runErrand(
    {
      name,
      summary: call.module
        ? `${call.module.name}: ${call.module.hook ?? call.module.about.element?.name ?? ''}`
        : name,
      waitSeconds: relay?.waitSeconds,
      call: (proxy) => proxy.invokeHandler(call, relay?.attemptsMade),
    },
    route,
  );
}

export function performWork({ item, relay }: EffectOf<'work'>, route: Route | undefined): Promise<Answer> {
  const { name, node, key, parameters } = item;
  return runErrand(
    {
      name,
      summary: node.name ?? name,
      waitSeconds: relay?.waitSeconds,
      call: (proxy) => proxy.performWork(item, relay?.attemptsMade),
      foreign: { id: key, argument: parameters },
    },
    route,
  );
}

export function abortWork(
  { item, relay }: EffectOf<'abort-work'>,
  route: Route | undefined,
): Promise<Answer> {
  const { name, node } = item;
  return runErrand(
    {
      name,
      summary: node.name ?? name,
      waitSeconds: relay?.waitSeconds,
      call: (proxy) => proxy.abortWork(item, relay?.attemptsMade),
    },
    route,
  );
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
      throw new Error(
        `Its definition and its variables together pass Temporal's limit of 2 MiB. ${STORE_OUTSIDE}`,
      );
    const child = await startChildWorkflow(workflowTypeOf(definition.name), {
      workflowId: start.id,
      args: [input],
      // The child answers by signal, and must outlive this run's continue-as-new.
      parentClosePolicy: 'ABANDON',
      cancellationType: 'ABANDON',
      memo: { process: definition.name, version, ...startMemo(start) },
      typedSearchAttributes: ACTIVE,
      staticSummary: `Version ${version}, called by another instance`,
    });
    child.result().catch(onLost);
    return undefined;
  } catch (error) {
    return failureOf('call-failed', `The process "${process}" could not be called.`, error);
  }
}
