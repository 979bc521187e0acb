/** Whether what a policy launches is there, and can be started. */
import { checkStart } from '../../engine/commands/start';
import { Refusal } from '../../engine/faults';
import type { Definition } from '../../model/definition';
import { quoted } from '../../model/diagnostics';
import type { JsonObject } from '../../model/json';
import { isRuleSet } from '../../model/rule-set';
import { nearest } from '../../windows/policy/nearest';
import type { Problem, WindowPolicy } from '../../windows/policy/policy';
import { refusedAsError, TokenwayError } from '../errors';
import type { Link } from '../link';
import type { Registry } from '../registry';

/** `coming` are the processes that are deployed with the policy. Temporal cannot tell which other workflows there are. */
export async function targetProblems(
  link: Link,
  registry: Registry,
  { workflow_name: process, task_queue, inputs }: WindowPolicy,
  coming: readonly Definition[] = [],
): Promise<Problem[]> {
  if (task_queue === link.taskQueue)
    return [
      {
        path: ['task_queue'],
        message: `"${task_queue}" is Tokenway's own.`,
        hint: 'For a deployed process, leave it out.',
      },
    ];
  if (task_queue !== undefined) return [];
  const deployed = await link.call(() => registry.latest());
  const isKnown = deployed.some((entry) => entry.process === process || entry.title === process);
  const definition =
    coming.find(({ name, title }) => name === process || title === process) ??
    (isKnown ? (await link.call(() => registry.find(process))).definition : undefined);
  if (!definition || isRuleSet(process)) {
    const names = [...coming.map(({ name }) => name), ...deployed.map((entry) => entry.process)].filter(
      (name) => !isRuleSet(name),
    );
    const meant = nearest(process, names);
    const known =
      meant === undefined ? `Deployed are: ${quoted(names) || 'none'}.` : `The nearest is "${meant}".`;
    const hint = `${known} For a Temporal workflow of your own, give its "task_queue".`;
    return [{ path: ['workflow_name'], message: `The process "${process}" is not deployed.`, hint }];
  }
  try {
    checkStart(definition, { variables: inputs as JsonObject | undefined });
    return [];
  } catch (error) {
    const refusal = refusedAsError(error);
    if (!(refusal instanceof TokenwayError)) throw error;
    const path = [error instanceof Refusal && error.code === 'conflict' ? 'workflow_name' : 'inputs'];
    return [{ path, message: refusal.message, hint: 'No run could be started.' }];
  }
}
