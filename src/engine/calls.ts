/** The calling side of a sub-process. The strand pauses until the child has come to rest, which keeps jBPM's order. */
import type { Mapping } from '../model/definition';
import { pack, unpack } from '../model/packing';
import type { Variables } from '../model/values';
import { LimitError } from '../script/errors';
import { evaluateText } from './evaluation';
import { fault, FaultError } from './faults';
import type { Frame, FrameOf, Operations } from './frames';
import { MAX_CALL_DEPTH } from './limits';
import type { EffectOf, Message, Start } from './messages';
import { childId } from './names';
import { leave } from './routing';
import { handOver, takeOver } from './rules/sharing';
import type { Run } from './run';
import { nextId, remove, type Call } from './state';
import { note } from './trail';
import { getVariable, setVariable } from './variables';

type Calling = Pick<Call, 'node' | 'token'>;

function mappingsOf({ node }: Calling): Mapping[] {
  return node?.kind === 'call' ? node.mappings : [];
}

function inputsOf(call: Calling): Variables {
  const { token } = call;
  const inputs: Variables = new Map();
  for (const { variable, inner, read } of mappingsOf(call)) {
    const value = getVariable(token, variable) ?? null;
    if (read && value !== null) inputs.set(inner, value);
  }
  return inputs;
}

/** With nobody to hear of the child's creation, it can be created and set off in one go. */
function isAnnounced(run: Run, { node }: Calling): boolean {
  return node !== undefined && run.graph.hearers(node, 'subprocess-created').length > 0;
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

function copyResults(run: Run, call: Call): void {
  const { token, results } = call;
  for (const { variable, inner, write } of mappingsOf(call)) {
    const value = results.get(inner) ?? null;
    if (write && value !== null) setVariable(run, token, variable, value);
  }
}

type Child = Pick<EffectOf<'start-child'>, 'process' | 'binding' | 'version'> &
  Pick<NonNullable<Start['caller']>, 'wanted' | 'catches'> &
  Pick<Start, 'key' | 'event' | 'imported'> & { variables?: Variables; id?: string };

/** Starts a child, and pauses the strand until that has come to rest. */
export function requestChild(
  run: Run,
  frame: FrameOf<'startCall'> | FrameOf<'callProcess'> | FrameOf<'startProcess'> | FrameOf<'adoptCall'>,
  { process, binding, version, key, event, imported, variables, id, ...asked }: Child,
): Call {
  const { state } = run;
  const depth = (state.caller?.depth ?? 0) + 1;
  if (depth > MAX_CALL_DEPTH)
    throw new LimitError(`Processes can call each other at most ${MAX_CALL_DEPTH} deep.`);
  const child = id ?? childId(state.id, nextId(state, 'call'));
  const link: Pick<Call, 'shared'> = {};
  const { handover, values } = handOver(run, link) ?? {};
  const request = nextId(state, 'request');
  const start = {
    id: child,
    key,
    event,
    imported,
    by: run.strand.by,
    caller: {
      ...asked,
      instance: state.id,
      depth,
      request,
      handover,
      variables: variables && pack(values ? [variables, values] : [variables]),
    },
  };
  run.request(frame, `process ${child}`, {
    kind: 'start-child',
    request,
    process,
    binding: run.definition.kjar ? 'early' : binding,
    version,
    start,
  });
  const call: Call = {
    ...link,
    entity: 'call',
    child,
    token: frame.token,
    node: frame.op === 'startProcess' ? undefined : frame.node,
    awaited: true,
    ended: false,
    returned: false,
    results: new Map(),
  };
  state.calls.push(call);
  note(run, { kind: 'call', child: call.child, node: call.node?.id });
  return call;
}

export const callOperations: Operations<'startCall' | 'proceedCall' | 'collectCall' | 'returnCall'> = {
  startCall: {
    perform(frame, run) {
      const { token, node } = frame;
      const { callee } = node;
      if (token.ended) return;
      if (!callee) throw fault('call-failed', `"${node.id}" names no process to call.`, node.at);
      frame.call = requestChild(run, frame, {
        process: callee.binding === 'late' ? evaluateText(run, callee.name, token, {}) : callee.name,
        binding: callee.binding,
        version: callee.binding === 'early' ? callee.version : undefined,
        wanted: node.mappings.filter(({ write }) => write).map(({ inner }) => inner),
        variables: isAnnounced(run, frame) ? undefined : inputsOf(frame),
      });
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
      ask(run, frame, call, (request) => ({ kind: 'proceed', request, variables: pack([inputsOf(call)]) }));
    },
    resume: ({ call }, { failure }, run) =>
      failure && !call.ended ? loseChild(run, call.child) : afterStart(call, run),
  },

  collectCall: {
    perform(frame, run) {
      const { call } = frame;
      const wantsResults = mappingsOf(call).some(({ write }) => write);
      if (wantsResults && !call.ended) return ask(run, frame, call, (request) => ({ kind: 'ask', request }));
      call.returned = call.ended;
      copyResults(run, call);
    },
    resume({ call }, _, run) {
      call.returned = call.ended;
      copyResults(run, call);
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
  { child, request, ended, closed, variables, raised, handover }: Extract<Message, { kind: 'report' }>,
): void {
  const call = run.state.calls.find((each) => each.child === child);
  if (!call) return;
  const isNews = ended && !call.ended;
  const [results = call.results, data = new Map<string, never>(), values] = unpack(variables);
  if (handover && values && run.state.status === 'active') takeOver(run, call, handover, values, results);
  call.results = results;
  call.raised = raised && { ...raised, data };
  call.ended = ended;
  if (closed) remove(run.state.calls, call);
  if (isNews && request === undefined && call.node)
    run.spawn([{ op: call.node.kind === 'call' ? 'returnCall' : 'returnProcess', token: call.token, call }], {
      token: call.token,
    });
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
  if (!node || !call.awaited || call.ended || token.ended) return;
  const message = `The called process ${child} has stopped without an answer. It may have been terminated.`;
  run.spawn(
    [
      {
        op: 'fail',
        token,
        frame: node.kind === 'call' ? { op: 'startCall', token, node } : { op: 'callProcess', token, node },
        fault: { code: 'call-failed', message, at: node.at },
      },
    ],
    { token },
  );
}
