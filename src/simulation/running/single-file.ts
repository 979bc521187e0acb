import { isFlowNode, type Scope } from '../../model/flow';
import type { Outline, Part } from '../rehearsal/outline';
import { timedNames } from '../rehearsal/splits';

function beginsOnce({ starts, adHoc }: Scope): boolean {
  return starts.length <= 1 && !adHoc;
}

function keepsOneToken({ node, role, exits, split, repeats }: Part, { graph }: Outline): boolean {
  if (role === 'event' || role === 'timer' || repeats !== undefined) return false;
  if (exits.length > 1 && (split?.takes !== 'one' || (node.kind === 'gateway' && node.splits === 'event')))
    return false;
  if (node.kind === 'tasks')
    return (
      node.tasks.length <= 1 &&
      node.tasks.every(({ signalling }) => signalling) &&
      node.signal !== 'unsynchronized' &&
      timedNames(node, graph).size === 0
    );
  if (!isFlowNode(node)) return timedNames(node, graph).size === 0;
  if (node.kind === 'sub-process' && !beginsOnce(node.scope)) return false;
  return node.compensation === undefined && (node.kind !== 'work' || node.task.signalling);
}

/**
 * Whether an instance only ever does one thing at a time, with no timer or event to break in. Nothing can then tell
 * whether its token stops for a delay, or runs on and is that much later.
 */
export function isSingleFile(outline: Outline): boolean {
  const { scope, listeners = [] } = outline.definition;
  return (
    (!scope || beginsOnce(scope)) &&
    listeners.every(({ action }) => action.kind !== 'create-timer') &&
    [...outline.parts.values()].every((part) => keepsOneToken(part, outline))
  );
}
