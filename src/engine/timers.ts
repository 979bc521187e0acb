import type { TimerDefinition } from '../model/definition';
import { addDuration } from '../time/business-calendar';
import { timeNamed } from '../time/when';
import { dueTime } from './evaluation';
import { fault } from './faults';
import type { FrameOf, Operations } from './frames';
import { fireRules } from './rules/firing';
import type { Run } from './run';
import { nextId, remove, type InstanceState, type Timer, type Token } from './state';
import { checkRoom } from './tokens';
import { noteTimer } from './trail';

export function createTimer(
  run: Run,
  definition: TimerDefinition,
  { token, owner, context }: FrameOf<'act'>,
): void {
  checkRoom(run.state.timers.length + 1, 'timers');
  const { repeat, transition } = definition;
  const { source, task } = context;
  const due = dueTime(run, definition.due, token, context);
  const timer: Timer = {
    entity: 'timer',
    id: nextId(run.state, 'timer'),
    definition,
    token,
    source,
    task,
    due,
    setAt: run.now,
    repeat,
    transition,
    firing: false,
  };
  // The actions of timer-create may still move it, so it is scheduled after them.
  const announces = owner && context.event !== undefined && context.event !== 'timer-create';
  run.next([
    ...(announces ? run.firing(token, owner, 'timer-create', { task, timer }) : []),
    { op: 'scheduleTimer', token, timer },
  ]);
}

export function cancelTimers({ state }: Run, token: Token, name: string | undefined): void {
  state.timers = state.timers.filter((timer) => timer.token !== token || timer.definition.name !== name);
}

export function moveTimer(run: Run, timer: Timer, due: number): void {
  timer.due = due;
  timer.setAt = run.now;
  if (run.state.timers.includes(timer)) noteTimer(run, 'timer-set', timer);
}

export function nextDeadline({
  timers,
  rulesDue = Infinity,
  suspendedAt,
}: InstanceState): number | undefined {
  if (suspendedAt !== undefined) return undefined;
  const earliest = timers.reduce(
    (least, { due, firing }) => (firing ? least : Math.min(least, due)),
    rulesDue,
  );
  return earliest === Infinity ? undefined : earliest;
}

export function fireDueTimers(run: Run): void {
  const due = run.state.timers
    .filter((timer) => !timer.firing && timer.due <= run.now)
    .sort((a, b) => a.due - b.due);
  for (const timer of due) {
    timer.firing = true;
    noteTimer(run, 'timer-fired', timer);
    // A timer that was due at once is no wait, or a loop through it would never be stopped.
    if (timer.due > timer.setAt) run.state.effort = 0;
    const { token, subscription, task, deadline } = timer;
    // A timer event does not wait for its token to be free: interrupting that is what it may be for.
    if (subscription) run.spawn([{ op: 'happen', token, subscription, timer, data: new Map() }], {});
    else if (task && deadline)
      run.spawn([{ op: 'passDeadline', token: task.token, task, timer, deadline }], {});
    else run.spawn([{ op: 'fireTimer', token, timer }], { token, job: { mode: 'concurrent' } });
  }
}

export function fireDueRules(run: Run): void {
  const { state } = run;
  if ((state.rulesDue ?? Infinity) > run.now) return;
  state.effort = 0;
  run.spawn([fireRules(state.root, { onlyTimers: !state.firesAtOnce })], {});
}

function discard({ timer }: { timer: Timer }, { state }: Run): void {
  remove(state.timers, timer);
}

export const timerOperations: Operations<'reschedule' | 'scheduleTimer' | 'fireTimer' | 'expireTimer'> = {
  reschedule: {
    perform({ due: when, task, timer }, run) {
      const due = timeNamed(when, run.now, run.settings);
      if (task) task.due = due;
      if (timer) moveTimer(run, timer, due);
    },
  },

  scheduleTimer: {
    perform({ timer }, run) {
      if (run.state.status !== 'active') return;
      run.state.timers.push(timer);
      noteTimer(run, 'timer-set', timer);
    },
  },

  fireTimer: {
    skip: discard,
    perform({ token, timer }, run) {
      if (!run.state.timers.includes(timer)) return;
      run.exert();
      const {
        source,
        task,
        definition: { action },
      } = timer;
      run.next([
        ...(source ? run.firing(token, source, 'timer', { task, timer }) : []),
        ...(action ? [{ op: 'act', token, action, owner: source, context: { task, timer } } as const] : []),
        { op: 'expireTimer', token, timer },
      ]);
    },
  },

  expireTimer: {
    perform({ token, timer }, run) {
      const { timers } = run.state;
      if (!timers.includes(timer)) return;
      if (timer.repeat === undefined) {
        remove(timers, timer);
      } else {
        const due = addDuration(timer.due, timer.repeat, run.settings);
        if (due <= timer.due)
          throw fault(
            'not-allowed',
            `The timer cannot repeat after "${timer.repeat}", which is no time at all.`,
          );
        Object.assign(timer, { setAt: timer.due, due, firing: false });
      }
      // A transition that the token's present node lacks is ignored.
      const flow =
        timer.transition !== undefined &&
        token.node &&
        !token.ended &&
        run.graph.flowNamed(token.node, timer.transition);
      if (flow) run.next([{ op: 'signal', token, flow }]);
    },
    skip: discard,
  },
};
