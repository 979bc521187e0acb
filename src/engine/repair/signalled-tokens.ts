/** Surgery on jPDL's tokens. The old node's events do not fire, since one of their actions may be what is broken. */
import type { Element, Node } from '../../model/definition';
import { announceExit } from '../announcing';
import { Refusal } from '../faults';
import { exitTasks } from '../flow/aborts';
import type { Frame } from '../frames';
import { groupsNotAround } from '../movement';
import type { Run } from '../run';
import { remove, type Task, type Token } from '../state';
import { addBranch, fullName, retire } from '../tokens';
import { lineageOf, placeOf, type Surgery } from './surgery';

export const signalledSurgery: Surgery = {
  move: (run, token, to) => () => {
    const { graph, state } = run;
    const from = placeOf(state, token);
    const left = from ? [from, ...groupsNotAround(graph, from, to)] : [];
    vacate(run, token, (source) => left.includes(source as Node));
    enter(run, token, to, from ? groupsNotAround(graph, to, from) : graph.groupsAround(to));
  },

  add(run, to, given) {
    const forks = run.state.tokens.filter((token) => token.forked && token === (given ?? token));
    const [parent, other] = forks;
    // A child of any other token would end that as it ended itself.
    if (!parent)
      throw new Refusal(
        'conflict',
        'In jPDL, a new token is a further branch of a fork, and none is open there.',
      );
    if (other)
      throw new Refusal(
        'conflict',
        `Several forks are open. Name the parent: ${forks.map(fullName).join(', ')}.`,
      );
    const groups = groupsNotAround(run.graph, to, parent.node ?? to);
    return () => enter(run, addBranch(run, parent, to, { name: to.name }), to, groups);
  },

  cancel(run, token) {
    const { parent } = token;
    if (!parent) throw new Refusal('conflict', 'This is the root token. Cancel the instance instead.');
    if (parent.children.length === 1)
      throw new Refusal(
        'conflict',
        'This is the last branch of its fork, and nothing would go on without it. Move it to the join instead.',
      );
    return () => {
      vacate(run, token, () => true);
      remove(parent.children, token);
      retire(run, token);
    };
  },
};

function enter(run: Run, token: Token, node: Node, groups: Node[]): void {
  token.node = node;
  const events = groups.toReversed().flatMap((group) => run.firing(token, group, 'superstate-enter'));
  run.spawn([...events, { op: 'enter', token, node }], { token });
}

/** Stops all that the token and its branches are doing. `isLeft` says whose timers go with that. */
function vacate(run: Run, token: Token, isLeft: (source: Element | undefined) => boolean): void {
  const { state, effects } = run;
  const node = placeOf(state, token);
  const isBelow = (each: Token): boolean => each !== token && lineageOf(each).includes(token);
  const isWithin = (each: Token): boolean => each === token || isBelow(each);
  dropWork(run, isWithin);

  // A task that has outlived an earlier node stays, and so does one whose completion was accepted.
  const isCompleting = (task: Task): boolean =>
    state.agenda.some(({ frames }) => frames.some((frame) => completes(frame) && frame.task === task));
  const tasks = new Set(state.tasks.filter((task) => isWithin(task.token)));
  for (const task of tasks) task.signalling = task.blocking = false;
  exitTasks(
    run,
    (task) =>
      tasks.has(task) && !isCompleting(task) && (task.closing || task.node === (task.token.node ?? node)),
  );
  state.timers = state.timers.filter(({ token: owner, task, source, firing }) => {
    if (!isWithin(owner)) return true;
    return !firing && (task ? state.tasks.includes(task) : !isBelow(owner) && !isLeft(source));
  });

  for (const call of state.calls) {
    if (!isWithin(call.token) || call.returned) continue;
    if (call.awaited && !call.ended)
      effects.push({ kind: 'send', to: call.child, message: { kind: 'stop', closesTasks: true } });
    // Its end would otherwise signal the token, wherever that is by then.
    Object.assign(call, { awaited: false, returned: true });
  }
  for (const child of token.children.splice(0)) retire(run, child);
  announceExit(run, token);
  token.forked = false;
  token.visit += 1;
}

function completes(frame: Frame): frame is Extract<Frame, { op: 'endTask' | 'releaseTask' }> {
  return frame.op === 'endTask' || frame.op === 'releaseTask';
}

function dropWork({ state }: Run, isWithin: (token: Token) => boolean): void {
  state.agenda = state.agenda.filter((strand) => {
    if (strand.incident) return !isWithin(strand.incident.token);
    // The handler runs to its end, and its answer is dropped.
    if (strand.waiting && isWithin(strand.waiting.frame.token)) strand.waiting = undefined;
    strand.frames = strand.frames.filter((frame) => !isWithin(frame.token) || completes(frame));
    return strand.frames.length > 0 || strand.waiting !== undefined;
  });
}
