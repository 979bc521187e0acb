/** The called side of a sub-process: what it hears from its caller, and what it reports. */
import { pack, unpack, type Packed } from '../model/packing';
import type { Variables } from '../model/values';
import { nextStrand } from './agenda';
import type { Frame, Operations } from './frames';
import { handOver, takeOver, type Handover } from './rules/sharing';
import type { Run } from './run';
import type { InstanceState, Strand } from './state';
import { isFinished } from './view';

/** The frames that take the caller's facts and variables, and signal the root token. */
export function proceeding({ root: token }: InstanceState, packed: Packed, handover?: Handover): Frame[] {
  const [variables = new Map<string, never>(), values] = unpack(packed);
  const proceed: Frame = { op: 'proceed', token, variables };
  return handover && values ? [{ op: 'takeOver', token, handover, values, variables }, proceed] : [proceed];
}

export const calledOperations: Operations<'takeOver'> = {
  takeOver: {
    perform({ handover, values, variables }, run) {
      const { caller } = run.state;
      if (caller && run.definition.scope) takeOver(run, caller, handover, values, variables);
    },
  },
};

/** Reports once the instance has come to rest. Jobs come after that, as they do after a transaction in jBPM. */
export function reportToCaller(run: Run): void {
  const { state, effects } = run;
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
  const { handover, values } = handOver(run, caller) ?? {};
  effects.push({
    kind: 'send',
    to: caller.instance,
    message: {
      kind: 'report',
      child: state.id,
      request: caller.question,
      ended: told !== 'nothing',
      closed: told === 'closed',
      variables: pack(values ? [wanted, data, values] : [wanted, data]),
      handover,
      raised: state.status === 'aborted' ? raised : undefined,
    },
  });
  caller.question = undefined;
  caller.told = told;
}
