import { requestChild } from '../calls';
import { FaultError } from '../faults';
import { caughtCodes, offer, raise } from '../flow/errors';
import { finishing, whileAlive } from '../flow/frames';
import { expand, inputsOf, storeOutputs } from '../flow/transfers';
import { exchange } from '../rules/consulting';
import { remove } from '../state';
import type { Behaviour } from './behaviour';

export const callActivity: Behaviour<'call-activity'> = {
  execute: (node, token, run) => run.push({ op: 'callProcess', token, node }),
};

export const callActivityOperations = whileAlive<'callProcess' | 'returnProcess'>({
  callProcess: {
    perform(frame, run) {
      const { token, node } = frame;
      const { outputs = [], loop } = node;
      const inputs = inputsOf(run, token, node);
      if (loop?.kind === 'each') inputs.delete(loop.items.target);
      frame.call = requestChild(run, frame, {
        process: expand(run, node.process, token),
        binding: 'late',
        wanted: outputs.some(({ expression }) => expression)
          ? 'all'
          : outputs.flatMap(({ source }) => source ?? []),
        variables: inputs,
        catches: caughtCodes(run, token),
        key: run.state.key,
      });
      frame.call.independent = node.independent || !node.waits;
    },

    resume({ token, node, call }, { failure }, run) {
      if (!call) return;
      if (failure) remove(run.state.calls, call);
      if (token.ended) return;
      if (failure) throw new FaultError({ ...failure, at: node.at });
      if (call.ended && node.waits) return run.push({ op: 'returnProcess', token, call });
      if (node.waits) return;
      call.awaited = false;
      run.push(finishing(token, node));
    },

    skip: ({ token, node }, run) => run.push(finishing(token, node)),
  },

  returnProcess: {
    perform({ token, call }, run) {
      const { node, results, raised } = call;
      if (!call.awaited || node?.kind !== 'call-activity') return;
      if (run.definition.kjar?.readsFacts) run.push(exchange(run.state.root, 'refresh'));
      storeOutputs(run, token, node, results);
      call.awaited = false;
      if (raised && offer(run, token, raised)) return;
      if (raised && !node.independent && node.abortsCaller) return raise(run, undefined, raised);
      run.push(finishing(token, node));
    },
    skip({ token, call }, run) {
      call.awaited = false;
      if (call.node?.kind === 'call-activity') run.push(finishing(token, call.node));
    },
  },
});
