/** A process that a rule or a script starts is a called one that nothing waits for. So it shares the facts. */
import { JavaMap } from '../../model/collections';
import { pack } from '../../model/packing';
import type { Value, Variables } from '../../model/values';
import { map } from '../../script/library/arguments';
import { requestChild } from '../calls';
import { FaultError } from '../faults';
import type { Operations } from '../frames';
import { childId } from '../names';
import type { Run } from '../run';
import { nextId, remove } from '../state';
import { store } from '../variables';
import { handOver } from './sharing';

/** Gives the id that the instance will have. `origin` is a start event other than the plain one. */
export function startProcess(run: Run, process: string, parameters: Value, origin?: string): string {
  const { state } = run;
  const variables: Variables = new Map();
  for (const [name, value] of map(parameters ?? new JavaMap('hash')).inserted())
    if (typeof name === 'string') store(variables, name, value);
  const child = childId(state.id, nextId(state, 'call'));
  run.push({ op: 'startProcess', token: state.root, process, origin, child, variables });
  return child;
}

export const startOperations: Operations<'startProcess' | 'fireBelow'> = {
  startProcess: {
    perform(frame, run) {
      const { process, origin, child: id, variables } = frame;
      const event = origin === undefined ? undefined : { node: origin };
      frame.call = requestChild(run, frame, { process, id, event, variables, binding: 'late', wanted: [] });
      Object.assign(frame.call, { independent: true, awaited: false });
    },
    resume({ call }, { failure }, run) {
      if (!failure || !call) return;
      remove(run.state.calls, call);
      throw new FaultError(failure);
    },
  },

  /** A called process may wait for the facts that its caller has been given since. */
  fireBelow: {
    perform(_, run) {
      for (const call of run.state.calls) {
        const { handover, values } = (call.ended ? undefined : handOver(run, call)) ?? {};
        if (handover && values && (call.awaited || handover.changed.length + handover.removed.length > 0))
          run.effects.push({
            kind: 'send',
            to: call.child,
            message: { kind: 'fire', handover, variables: pack([values]) },
          });
      }
    },
  },
};
