/** Finds what a test means by a node's name, in an instance or in the processes that it has called. */
import { Refusal } from '../engine/faults';
import type { InstanceView, TaskView } from '../engine/instance-view';
import { quoted } from '../model/diagnostics';

/** A node inside a super-state also goes by its last name. */
function oldest<T extends { node: string | null }>(items: readonly T[], node: string): T | undefined {
  return items.find((item) => item.node === node) ?? items.find((item) => item.node?.endsWith(`/${node}`));
}

/** The instance that has a token waiting in the node, or else the instance itself, which will say why not. */
export function ownerOfToken(view: InstanceView, node: string | undefined): string {
  return (
    (node !== undefined &&
      oldest(
        view.tokens.filter(({ waiting }) => waiting),
        node,
      )?.instance) ||
    view.id
  );
}

/** The oldest open task of the node that has the name. Either may be left out. */
export function findTask({ tasks }: InstanceView, node: string | undefined, name?: string): TaskView {
  const named = tasks.filter((task) => (name ?? task.name) === task.name);
  const found =
    node === undefined ? named[0] : (oldest(named, node) ?? named.find(({ title }) => title === node));
  if (found) return found;
  const open = quoted(tasks.map((task) => `${task.node ?? ''}: ${task.title ?? ''}`));
  throw new Refusal(
    'conflict',
    `No task${name === undefined ? '' : ` "${name}"`} is open${node === undefined ? '' : ` in "${node}"`}. ${open === '' ? 'None is.' : `Open are ${open}.`}`,
  );
}
