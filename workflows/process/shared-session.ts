import { startChild } from '@temporalio/workflow';
import type { Answer, EffectOf } from '../../src/engine/messages';
import { own } from '../../src/model/json';
import { activities, failureOf } from '../activities';
import { workflowTypeOf, type ProcessInput } from '../contract';
import { ACTIVE } from '../search-index';
import { sendMessage } from './effects';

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
