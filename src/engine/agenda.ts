/** Which strand runs next. Strands of different tokens go on side by side; one token is moved by one at a time. */
import { FLOW_MOVES } from './flow/frames';
import type { Frame, Op } from './frames';
import type { InstanceState, Strand, Token } from './state';

const MOVES = new Set<Op>([
  'begin',
  'proceed',
  'signal',
  'leave',
  'depart',
  'take',
  'enter',
  'execute',
  'runModuleNode',
  'createTask',
  'awaitTasks',
  'startCall',
  'adoptCall',
  'proceedCall',
  'collectCall',
  'returnCall',
  ...FLOW_MOVES,
]);

/** Whether a frame is part of a token's way from one rest to the next. */
export function moves(frame: Frame): boolean {
  if (frame.op === 'fail') return frame.frame !== undefined && moves(frame.frame);
  return MOVES.has(frame.op) || ('context' in frame && frame.context.behaviourOf !== undefined);
}

export function framesOf({ frames, waiting }: Strand): readonly Frame[] {
  return waiting ? [...frames, waiting.frame] : frames;
}

function holdsToken(frame: Frame, strand: Strand): boolean {
  // A timer whose action has failed must not keep people from moving the token.
  if (frame.op === 'expireTimer') return frame.timer.transition !== undefined && !strand.incident;
  return moves(frame) || frame.op === 'endTask' || frame.op === 'releaseTask';
}

/** The tokens that the strands are moving or about to move, each with the strand that has it. */
export function heldTokens(strands: readonly Strand[]): Map<Token, Strand> {
  const held = new Map<Token, Strand>();
  for (const strand of strands) {
    for (const frame of framesOf(strand))
      if (holdsToken(frame, strand) && !held.has(frame.token)) held.set(frame.token, strand);
  }
  return held;
}

/**
 * A new due time that is a duration counts from when it was given, so it does not wait for the instance to be resumed.
 * Nor does the start of a called process that is imported with it.
 */
function runsWhileSuspended({ frames, incident, waiting }: Strand): boolean {
  return (
    !incident &&
    !waiting &&
    frames.length > 0 &&
    frames.every(({ op }) => op === 'reschedule' || op === 'adoptCall' || op === 'fail')
  );
}

export function nextStrand({ moduleRequest, agenda, suspendedAt }: InstanceState): Strand | undefined {
  if (suspendedAt !== undefined) return agenda.find(runsWhileSuspended);
  const first = agenda[0];
  if (first === undefined || (agenda.length === 1 && !first.waiting && !first.incident)) return first;
  if (moduleRequest !== undefined && agenda.some(({ waiting }) => waiting?.request === moduleRequest))
    return undefined;
  let fresh: Strand | undefined;
  for (const strand of agenda) {
    if (!strand.started) fresh ??= strand;
    else if (!strand.incident && !strand.waiting) return strand;
  }
  if (!fresh || (!fresh.token && !fresh.job)) return fresh;

  const started = agenda.filter((strand) => strand.started);
  const live = started.filter((strand) => !strand.incident);
  const held = heldTokens(started);
  const jobs = live.filter((strand) => strand.job);
  const tokensOfJobs = new Set(jobs.map(({ token }) => token));
  const liveIds = new Set(live.map(({ id }) => id));
  const exclusive = jobs.some(({ job }) => job?.mode === 'exclusive');
  return agenda.find(({ started: running, token, job }) => {
    if (running || (token && held.has(token))) return false;
    if (!job) return true;
    // jBPM's jobs begin once the transaction that made them has committed, and run first in, first out.
    const waits =
      tokensOfJobs.has(token) ||
      liveIds.has(job.after ?? 0) ||
      exclusive ||
      (job.mode === 'exclusive' && jobs.length > 0);
    tokensOfJobs.add(token);
    return !waits;
  });
}

/** Forgets the incidents of work that is no longer wanted. */
export function dropIncidents(state: InstanceState, isVoid: (failed: Frame) => boolean): void {
  if (!state.agenda.some(({ incident }) => incident)) return;
  state.agenda = state.agenda.filter(({ incident, frames }) => {
    const top = frames.at(-1);
    return !(incident && top?.op === 'fail' && top.frame && isVoid(top.frame));
  });
}

/** Forgets the moves that other strands had planned for tokens that have ended, and the incidents in their way. */
export function abandonMoves(state: InstanceState, ended: readonly Token[], except: Strand): void {
  if (state.agenda.length === 1 && state.agenda[0] === except) return;
  const isVoid = (frame: Frame): boolean => frame.token.ended && moves(frame) && ended.includes(frame.token);
  dropIncidents(
    state,
    (frame) =>
      frame.token.ended &&
      (frame.op === 'dispatchWork' || frame.op === 'failTask'
        ? frame.task.signalling && frame.task.inputs !== undefined
        : frame.op === 'happen' || frame.op === 'testCondition'),
  );
  state.agenda = state.agenda.filter((strand) => {
    if (
      strand === except ||
      !(strand.frames.some(isVoid) || (strand.waiting && isVoid(strand.waiting.frame)))
    )
      return true;
    if (strand.waiting?.outside === 'child' && isVoid(strand.waiting.frame)) strand.waiting = undefined;
    if (strand.incident) {
      strand.frames.pop();
      strand.incident = undefined;
      // Only the completion of a task, which somebody was told has been accepted, is still worth finishing.
      if (!strand.frames.some(({ op }) => op === 'endTask')) return false;
    }
    strand.frames = strand.frames.filter((frame) => !isVoid(frame));
    return strand.frames.length > 0 || strand.waiting !== undefined;
  });
}
