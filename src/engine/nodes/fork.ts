import { JavaSet } from '../../model/collections';
import type { MappedScript, NodeOf } from '../../model/definition';
import { runScript } from '../evaluation';
import { fault } from '../faults';
import { chooseFlow } from '../routing';
import type { Run } from '../run';
import type { Token } from '../state';
import { fork as forkToken } from '../tokens';
import type { Behaviour } from './behaviour';

export const fork: Behaviour<'fork'> = {
  execute(node, token, run) {
    const names = node.selector
      ? selected(node, node.selector, token, run)
      : node.outgoing.map(({ name }) => name);
    // jBPM keys its branches by name. Of those that share one, a single token moves, and the others keep the join shut.
    const branches = names.map((name, index) => ({
      name,
      flow: names.includes(name, index + 1)
        ? undefined
        : name === undefined
          ? run.graph.flowNamed(node, name)
          : chooseFlow(run, node, name),
    }));
    forkToken(run, token, node, branches);
  },
};

function selected(
  node: NodeOf<'fork'>,
  selector: MappedScript,
  token: Token,
  run: Run,
): (string | undefined)[] {
  const [output] = runScript(run, selector, token, {}).values();
  const names = output instanceof JavaSet ? output.items() : output;
  if (Array.isArray(names) && names.every((name) => typeof name === 'string')) return names;
  throw fault(
    'script-failed',
    `The script of "${node.id}" must set its writable variable to a collection of transition names.`,
    selector.script.at,
  );
}
