/** Holds tokens until its milestone is reached. As in jBPM, that is recorded in a variable of the milestone's name. */
import { Bean } from '../../model/values';
import { heldTokens } from '../agenda';
import { leave } from '../routing';
import type { Run } from '../run';
import { getVariable, setVariable } from '../variables';
import type { Behaviour } from './behaviour';

export const milestone: Behaviour<'milestone'> = {
  execute(node, token, run) {
    const record = getVariable(token, node.name ?? node.id);
    if (record instanceof Bean && record.get('reached') === true) leave(run, token, node);
  },
};

export function reachMilestone(run: Run, name: string): void {
  const { root, tokens, agenda } = run.state;
  setVariable(run, root, name, new Bean('MilestoneInstance', { name, reached: true }));
  const moving = heldTokens(agenda);
  for (const token of tokens) {
    const { node } = token;
    if (node?.kind === 'milestone' && node.name === name && !moving.has(token))
      run.next([{ op: 'leave', token, node }]);
  }
}
