/** The calling side of a sub-process. The strand pauses until the child has come to rest, which keeps jBPM's order. */
import { pack, unpack, type Packed } from '../model/packing';
import type { Variables } from '../model/values';
import { LimitError } from '../script/errors';
import { evaluateText } from './evaluation';
import { fault, FaultError } from './faults';
import type { Frame, Operations } from './frames';
import { MAX_CALL_DEPTH } from './limits';
import type { Message } from './messages';
import { childId } from './names';
import { leave } from './routing';
import type { Run } from './run';
import { nextId, remove, type Call } from './state';
import { getVariable, setVariable } from './variables';

function inputsOf({ node, token }: Call): Packed {
  const inputs: Variables = new Map();
  for (const { variable, inner, read } of node.mappings) {
    const value = getVariable(token, variable) ?? null;
    if (read && value !== null) inputs.set(inner, value);
  }
  return pack([inputs]);
}

/** With nobody to hear of the child's creation, it can be created and set off in one go. */
function isAnnounced(run: Run, { node }: Call): boolean {
  return run.graph.hearers(node, 'subprocess-created').length > 0;
}

function ask(run: Run, frame: Frame, call: Call, message: (request: number) => Message): void {
  const request = nextId(run.state, 'request');
  run.request(frame, `process ${call.child}`, {
    kind: 'send',
    request,
    to: call.child,
    message: message(request),
  });
}

function afterStart(call: Call, run: Run): void {
  if (call.ended) run.next([{ op: 'returnCall', token: call.token, call }]);
}

function copyResults({ node, token, results }: Call): void {
  for (const { variable, inner, write } of node.mappings) {
    const value = results.get(inner) ?? null;
    if (write && value !== null) setVariable(token, variable, value);
  }
}

export const callOperations: Operations<'startCall' | 'proceedCall' | 'collectCall' | 'returnCall'> = {
  startCall: {
    perform(frame, run) {
      const { token, node } = frame;
      const { state } = run;
      const { callee } = node;
      if (token.ended) return;
      if (!callee) throw fault('call-failed', `"${node.id}" names no process to call.`, node.at);
      const depth = (state.caller?.depth ?? 0) + 1;
      if (depth > MAX_CALL_DEPTH)
        throw new LimitError(`Processes can call each other at most ${MAX_CALL_DEPTH} deep.`);
      const process = callee.binding === 'late' ? evaluateText(run, callee.name, token, {}) : callee.name;

      const child = childId(state.id, nextId(state, 'call'));
      const call: Call = {
        entity: 'call',
        child,
        token,
        node,
        awaited: true,
        ended: false,
        returned: false,
        results: new Map(),
      };
      const request = nextId(state, 'request');
      const wanted = node.mappings.filter(({ write }) => write).map(({ inner }) => inner);
      const variables = isAnnounced(run, call) ? undefined : inputsOf(call);
      run.request(frame, `process ${child}`, {
        kind: 'start-child',
        request,
        process,
        binding: callee.binding,
        version: callee.binding === 'early' ? callee.version : undefined,
        start: {
          id: child,
          actor: run.strand.actor,
          caller: { instance: state.id, depth, wanted, request, variables },
        },
      });
      state.calls.push((frame.call = call));
    },

    resume({ token, node, call }, { failure }, run) {
      if (!call) return;
      if (failure) {
        remove(run.state.calls, call);
        throw new FaultError({ ...failure, at: node.at });
      }
      if (!isAnnounced(run, call)) return afterStart(call, run);
      run.next([...run.firing(token, node, 'subprocess-created'), { op: 'proceedCall', token, call }]);
    },

    skip: ({ token, node }, run) => leave(run, token, node),
  },

  proceedCall: {
    perform(frame, run) {
      const { call } = frame;
      if (call.ended) return afterStart(call, run);
      ask(run, frame, call, (request) => ({ kind: 'proceed', request, variables: inputsOf(call) }));
    },
    resume: ({ call }, { failure }, run) =>
      failure && !call.ended ? loseChild(run, call.child) : afterStart(call, run),
  },

  collectCall: {
    perform(frame, run) {
      const { call } = frame;
      const wantsResults = call.node.mappings.some(({ write }) => write);
      if (wantsResults && !call.ended) return ask(run, frame, call, (request) => ({ kind: 'ask', request }));
      call.returned = call.ended;
      copyResults(call);
    },
    resume({ call }) {
      call.returned = call.ended;
      copyResults(call);
    },
  },

  returnCall: {
    perform({ token, call }, run) {
      if (call.returned || token.ended || token.forked) return;
      call.returned = true;
      // As in jBPM, the end of a child signals the token that called it, even if that has since moved elsewhere.
      run.next([{ op: 'signal', token, call }]);
    },
  },
};

/** Takes in a child's report. If it answers a request, the strand that made it does the rest. */
export function receiveReport(
  run: Run,
  { child, request, ended, closed, variables }: Extract<Message, { kind: 'report' }>,
): void {
  const call = run.state.calls.find((each) => each.child === child);
  if (!call) return;
  const isNews = ended && !call.ended;
  call.results = unpack(variables)[0] ?? call.results;
  call.ended = ended;
  if (closed) remove(run.state.calls, call);
  if (isNews && request === undefined)
    run.spawn([{ op: 'returnCall', token: call.token, call }], { token: call.token });
}

/** A retry of the incident starts a new child. */
export function loseChild(run: Run, child: string): void {
  const { state } = run;
  const call = state.calls.find((each) => each.child === child);
  if (!call) return;
  remove(state.calls, call);
  for (const strand of state.agenda) {
    const frame = strand.waiting?.frame;
    if (frame && 'call' in frame && frame.call === call) strand.waiting = undefined;
  }
  const { token, node } = call;
  if (!call.awaited || call.ended || token.ended) return;
  const message = `The called process ${child} has stopped without an answer. It may have been terminated.`;
  run.spawn(
    [
      {
        op: 'fail',
        token,
        frame: { op: 'startCall', token, node },
        fault: { code: 'call-failed', message, at: node.at },
      },
    ],
    { token },
  );
}
