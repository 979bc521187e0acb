/** A fault that nothing handled parks its token's work until an operator retries or skips it. */
import type { Flow } from '../model/definition';
import { isFlowNode } from '../model/flow';
import { moves } from './agenda';
import { unsubscribe } from './flow/subscriptions';
import type { FrameOf } from './frames';
import type { Run } from './run';
import { nextId, type Strand } from './state';
import { noteIncident } from './trail';

/** Splits the failed token's frames off the strand, so that the other tokens in it go on. */
export function park(run: Run, strand: Strand, failure: FrameOf<'fail'>): void {
  const { state } = run;
  const { token, fault } = failure;
  const frames = strand.frames.splice(strand.frames.findLastIndex((frame) => frame.token !== token) + 1);
  // A token on a flow has no node, so the incident is shown where it came from.
  const node = token.node ?? frames.flatMap((frame) => (frame.op === 'enter' && frame.from) || []).at(-1);
  const incident = { id: nextId(state, 'incident'), at: run.now, token, node, fault };
  state.agenda.push({ ...strand, id: nextId(state, 'strand'), frames, incident });
  noteIncident(run, incident);
}

function reopen(strand: Strand): FrameOf<'fail'>['frame'] {
  const failure = strand.frames.pop();
  strand.incident = undefined;
  return failure?.op === 'fail' ? failure.frame : undefined;
}

export function retry(strand: Strand): void {
  const frame = reopen(strand);
  if (frame) strand.frames.push(frame);
}

/** Goes on without the work that failed. Given a flow, the token drops what else it was doing and leaves by that. */
export function skip(run: Run, strand: Strand, flow: Flow | undefined): void {
  const { token, node } = strand.incident ?? {};
  const frame = reopen(strand);
  if (flow && token && node) {
    const lastMove = strand.frames.findIndex(moves);
    if (lastMove >= 0) strand.frames.length = lastMove;
    if (isFlowNode(node)) {
      unsubscribe(run.state, token);
      strand.frames.push({ op: 'flowOut', token, node, flows: [flow] });
    } else {
      strand.frames.push({ op: node.kind === 'tasks' ? 'leave' : 'depart', token, node, flow });
    }
  } else if (frame) {
    run.within(strand, frame, (operation) => operation.skip?.(frame, run));
  }
}
