import { startChild } from '@temporalio/workflow';
import type { Answer, EffectOf } from '../../src/engine/messages';
import { lostWith } from '../../src/engine/rules/advising';
import { remindersOf } from '../../src/engine/rules/consulting';
import type { InstanceState } from '../../src/engine/state';
import { own } from '../../src/model/json';
import { activities, failureOf } from '../activities';
import { workflowTypeOf, type ProcessInput } from '../contract';
import { ACTIVE } from '../search-index';
import { sendMessage } from './effects';

const FIRST_REMINDER = 5_000;
const LONGEST_PATIENCE = 60 * 60 * 1000;

/** Temporal tells nobody when a session is terminated, so an instance that waits for one asks again, ever less often. */
export class Reminders {
  due: number | undefined;

  private oldest: { request?: number; since: number } | undefined;

  plan(state: InstanceState): void {
    const [first] = remindersOf(state);
    if (first?.request === this.oldest?.request) return;
    this.oldest = first && { request: first.request, since: Date.now() };
    this.due = first && Date.now() + FIRST_REMINDER;
  }

  take(state: InstanceState): EffectOf<'send'>[] {
    this.due = Date.now() + Math.min(Date.now() - (this.oldest?.since ?? 0), LONGEST_PATIENCE);
    return remindersOf(state);
  }
}

export async function remindSession(effect: EffectOf<'send'>): Promise<Answer | undefined> {
  return (await sendMessage(effect)) && lostWith(effect.to);
}

/** Opens the session that a kjar's instances share, if it is not running. */
export async function sendToSession(
  effect: EffectOf<'send'>,
  ruleSet: string,
  bound: Record<string, number>,
): Promise<Answer | undefined> {
  if (!(await sendMessage(effect))) return undefined;
  const { to: id } = effect;
  try {
    const { definition, version, bindings } = await activities(ruleSet, {
      startToCloseTimeout: '20s',
    }).findProcess(ruleSet, own(bound, ruleSet));
    const input: ProcessInput = { definition, bindings, start: { id, version } };
    await startChild(workflowTypeOf(ruleSet), {
      workflowId: id,
      args: [input],
      parentClosePolicy: 'ABANDON',
      cancellationType: 'ABANDON',
      memo: { process: ruleSet, version },
      typedSearchAttributes: ACTIVE,
      staticSummary: `Version ${version}, shared by a kjar's instances`,
    });
  } catch (error) {
    // Another instance may have been quicker.
    if ((error as Error).name !== 'WorkflowExecutionAlreadyStartedError')
      return failureOf('rule-failed', `The rule session ${id} could not be opened.`, error);
  }
  return sendMessage(effect);
}
