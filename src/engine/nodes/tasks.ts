import { fault } from '../faults';
import type { Frame } from '../frames';
import { isOpen } from '../tasks';
import type { Behaviour } from './behaviour';

export const tasks: Behaviour<'tasks'> = {
  execute(node, token, run) {
    const created = node.createsTasks ? node.tasks : [];
    run.next([
      ...created.map((definition): Frame => ({ op: 'createTask', token, definition })),
      { op: 'awaitTasks', token, node },
    ]);
  },

  leave(node, token, run, flow) {
    const ofToken = run.state.tasks.filter((task) => task.token === token);
    const blocker = ofToken.find((task) => task.blocking && isOpen(task));
    if (blocker)
      throw fault(
        'blocking-task',
        `The token cannot leave "${node.id}" while the blocking task "${blocker.name ?? ''}" is open.`,
        node.at,
      );
    for (const task of ofToken) task.signalling = task.blocking = false;
    const ending = ofToken.filter(
      (task) => node.endsTasks && isOpen(task) && node.tasks.includes(task.definition),
    );
    for (const task of ending) task.closing = true;
    run.next([
      ...ending.map((task): Frame => ({ op: 'endTask', token, task })),
      { op: 'depart', token, node, flow },
    ]);
  },
};
