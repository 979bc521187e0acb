import type { Action, Element } from '../model/definition';
import { runScript } from './evaluation';
import { handlingOf } from './exceptions';
import { faultOf, type Fault } from './faults';
import type { Context, FrameOf, Operations } from './frames';
import { sendMail } from './mail';
import { reachMilestone } from './nodes/milestone';
import { leave } from './routing';
import type { Run } from './run';
import type { Token } from './state';
import { cancelTimers, createTimer } from './timers';
import { getVariable, setVariable } from './variables';

export const actionOperations: Operations<'act'> = {
  act: {
    perform(frame, run) {
      const { token, action, context } = frame;
      if (context.handling?.abandoned) return;
      // Only an event's action can be asynchronous, and its job no longer knows the event.
      if (action.async && context.event !== undefined && !context.handling) {
        const job = { ...frame, context: { task: context.task } };
        return run.spawn([job], { token, job: { mode: action.async, after: run.strand.id } });
      }
      const { visit } = token;
      try {
        perform(action, frame, run);
      } catch (error) {
        // A script that has already moved its token cannot be run again.
        raise(run, frame, faultOf(error), token.visit === visit);
      }
    },

    resume(frame, { failure }, run) {
      if (failure) raise(run, frame, failure, true);
    },

    skip: skipAction,
  },
};

/** Fires an event for a script or a handler. It counts as work, since its actions may fire it again. */
export function fireCustomEvent(
  run: Run,
  token: Token,
  source: Element,
  event: string,
  { task }: Context,
): void {
  run.exert();
  run.next(run.firing(token, source, event, { task }));
}

function raise(run: Run, frame: FrameOf<'act'>, fault: Fault, retriable: boolean): void {
  const { token, action } = frame;
  const located = { ...fault, at: fault.at ?? action.at };
  run.next(
    handlingOf(run, frame, fault) ?? [
      { op: 'fail', token, fault: located, frame: retriable ? frame : undefined },
    ],
  );
}

/** A node's own action would have moved the token, so the default transition stands in for it. */
export function skipAction({ token, context }: FrameOf<'act' | 'invoke'>, run: Run): void {
  if (context.behaviourOf && !context.handling) leave(run, token, context.behaviourOf);
}

function perform(action: Action, frame: FrameOf<'act'>, run: Run): void {
  const { token, owner, context } = frame;
  switch (action.kind) {
    case 'script':
      if (
        action.bean &&
        getVariable(context.task ?? token, action.bean.className.split('.')[0] ?? '') === undefined
      )
        return perform({ kind: 'handler', handler: action.bean, at: action.at }, frame, run);
      for (const [name, value] of runScript(run, action, token, context))
        setVariable(run, token, name, value);
      return;
    case 'handler':
      return run.next([
        {
          op: 'invoke',
          token,
          owner,
          context,
          role: 'action',
          handler: action.handler,
          actionName: action.name,
          visit: token.visit,
        },
      ]);
    case 'reference': {
      const target = run.graph.actionNamed(action.target);
      return target && perform(target, frame, run);
    }
    case 'mail':
      return sendMail(run, action, frame);
    case 'create-timer':
      return createTimer(run, action.timer, frame);
    case 'cancel-timer':
      return cancelTimers(run, token, action.timerName);
    case 'reach-milestone':
      return reachMilestone(run, action.milestone);
    case 'nothing':
      return;
  }
}
