/** A called process is imported with its caller, which starts it as it would any child. */
import type { NodeOf } from '../../model/definition';
import { requestChild } from '../calls';
import { evaluateText } from '../evaluation';
import { FaultError } from '../faults';
import { caughtCodes } from '../flow/errors';
import { finishing } from '../flow/frames';
import { expand } from '../flow/transfers';
import type { Operations } from '../frames';
import { leave } from '../routing';
import type { Run } from '../run';
import { remove, type Token } from '../state';
import { checkAbsent, evaluated, found, type Listed, type Rebuilding } from './rebuilding';
import type { ImportedCall } from './shapes';

type Calling = NodeOf<'call' | 'call-activity'>;

function calleeOf(run: Run, token: Token, node: Calling): string | undefined {
  if (node.kind === 'call-activity') return expand(run, node.process, token);
  const { callee } = node;
  return callee?.binding === 'late' ? evaluateText(run, callee.name, token, {}) : callee?.name;
}

function wantedBy(node: Calling): string[] | 'all' {
  if (node.kind === 'call') return node.mappings.filter(({ write }) => write).map(({ inner }) => inner);
  const { outputs = [] } = node;
  return outputs.some(({ expression }) => expression) ? 'all' : outputs.flatMap(({ source }) => source ?? []);
}

export function adoptCall(token: Token, { entry, node, path }: Listed, rebuilding: Rebuilding): void {
  if (node.kind !== 'call' && node.kind !== 'call-activity')
    return checkAbsent(entry, ['called'], path, 'a token in a node that calls a process');
  const { run } = rebuilding;
  const called = found(
    entry.called,
    path,
    `The token waits in "${node.id}" for a process. Describe that instance under "called", or add "pending": true to have a new one started.`,
  );
  const advice = 'Give "called" its "process".';
  const process = found(
    called.process ?? evaluated(path, advice, () => calleeOf(run, token, node)),
    path,
    advice,
  );
  const early = node.kind === 'call' && node.callee?.binding === 'early' ? node.callee : undefined;
  const isNamed = early?.name === process;
  called.suspended ||= rebuilding.imported.suspended;
  // The JSON itself gets the name, so that the worker calls what the client has checked.
  const named = Object.assign(called, {
    process,
    version: called.version ?? (isNamed ? early.version : undefined),
  });
  rebuilding.calls.push({ path: [...path, 'called'], called: named, isBoundEarly: isNamed });
  run.spawn([{ op: 'adoptCall', token, node, json: JSON.stringify(called) }], { token });
}

export const adoptionOperations: Operations<'adoptCall'> = {
  adoptCall: {
    needsToken: true,
    perform(frame, run) {
      const { token, node } = frame;
      const { process = '', version, key, ...imported } = JSON.parse(frame.json) as ImportedCall;
      const isActivity = node.kind === 'call-activity';
      frame.call = requestChild(run, frame, {
        process,
        version,
        binding: 'late',
        key: key ?? (isActivity ? run.state.key : undefined),
        wanted: wantedBy(node),
        catches: isActivity ? caughtCodes(run, token) : undefined,
        // Its variables are its own by now, and the facts travel with these.
        variables: new Map(),
        imported,
      });
      frame.call.independent = isActivity && node.independent;
    },

    resume({ token, node, call }, { failure }, run) {
      if (!call) return;
      if (failure) remove(run.state.calls, call);
      if (token.ended) return;
      if (failure) throw new FaultError({ ...failure, at: node.at });
      if (call.ended) run.push({ op: node.kind === 'call' ? 'returnCall' : 'returnProcess', token, call });
    },

    skip: ({ token, node }, run) =>
      node.kind === 'call' ? leave(run, token, node) : run.push(finishing(token, node)),
  },
};
