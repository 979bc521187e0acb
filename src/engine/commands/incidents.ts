import type { Flow } from '../../model/definition';
import { heldTokens } from '../agenda';
import { Refusal } from '../faults';
import { retry as retryStrand, skip as skipStrand } from '../incidents';
import { noSuchTransition } from '../routing';
import type { Run } from '../run';
import type { Strand } from '../state';
import { TEXT, WHOLE, type CommandType } from './arguments';

function parked({ state }: Run, id: number | undefined): Strand[] {
  const strands = state.agenda.filter(({ incident }) => incident && (id === undefined || incident.id === id));
  if (strands.length === 0)
    throw new Refusal(
      'conflict',
      `The instance ${state.id} has no ${id === undefined ? 'incident' : `open incident ${id}`}.`,
    );
  return strands;
}

export const retry: CommandType<'retry'> = {
  description: 'Tries again what failed in an incident: { "incident"? }',
  fields: { incident: WHOLE },

  plan({ incident }, run) {
    const strands = parked(run, incident);
    return { apply: () => strands.forEach(retryStrand) };
  },
};

export const skip: CommandType<'skip'> = {
  description: 'Goes on without what failed in an incident: { "incident"?, "transition"? }',
  fields: { incident: WHOLE, transition: TEXT },

  plan({ incident, transition }, run) {
    const skips = parked(run, incident).map((strand) => ({
      strand,
      flow: transition === undefined ? undefined : wayOut(run, strand, transition),
    }));
    return { apply: () => skips.forEach(({ strand, flow }) => skipStrand(run, strand, flow)) };
  },
};

function wayOut({ graph }: Run, strand: Strand, transition: string): Flow {
  const { token, node } = strand.incident ?? {};
  if (!token || !node || token.ended || token.forked || !heldTokens([strand]).has(token)) {
    throw new Refusal(
      'conflict',
      'This incident does not hold a token that could leave by a transition. Skip it without one.',
    );
  }
  const flow = graph.flowNamedOrReaching(node, transition);
  if (!flow) throw new Refusal('unknown-transition', noSuchTransition(graph, node, transition));
  return flow;
}
