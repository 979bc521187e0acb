/** The called side of a sub-process: what it hears from its caller, and what it reports. */
import { pack, unpack, type Packed } from '../model/packing';
import type { Variables } from '../model/values';
import { nextStrand } from './agenda';
import type { Frame } from './frames';
import type { Run } from './run';
import type { InstanceState, Strand } from './state';
import { isFinished } from './view';

/** The frame that takes the caller's variables and signals the root token. */
export function proceeding({ root }: InstanceState, variables: Packed): Frame {
  return { op: 'proceed', token: root, variables: unpack(variables)[0] ?? new Map<string, never>() };
}

/** Reports once the instance has come to rest. Jobs come after that, as they do after a transaction in jBPM. */
export function reportToCaller({ state, effects }: Run): void {
  const { caller } = state;
  if (!caller) return;
  const hasEnded = state.status !== 'active';
  const isBusy = ({ started, incident, job }: Strand): boolean =>
    !incident && (job ? started && hasEnded : started);
  if (state.agenda.some(isBusy) || nextStrand(state)) return;

  // An incident among the actions of process-end holds the caller back, as the exception would have.
  const ended = hasEnded && !state.agenda.some(({ incident }) => incident);
  const told = isFinished(state) ? 'closed' : ended ? 'ended' : caller.told;
  if (caller.question === undefined && told === caller.told) return;
  const { variables } = state.root;
  const wanted: Variables =
    caller.wanted === 'all'
      ? variables
      : new Map(caller.wanted.map((name) => [name, variables.get(name) ?? null]));
  const { data = new Map<string, never>(), ...raised } = state.raised ?? { kind: 'error' as const };
  effects.push({
    kind: 'send',
    to: caller.instance,
    message: {
      kind: 'report',
      child: state.id,
      request: caller.question,
      ended: told !== 'nothing',
      closed: told === 'closed',
      variables: pack([wanted, data]),
      raised: state.status === 'aborted' ? raised : undefined,
    },
  });
  caller.question = undefined;
  caller.told = told;
}
