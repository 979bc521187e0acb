/** The engine's one entry: an input goes in, the state changes in place, and effects come out. */
import type { Definition } from '../model/definition';
import { unpack } from '../model/packing';
import { nextStrand } from './agenda';
import { announceRest, announceStart } from './announcing';
import { proceeding, reportToCaller } from './called';
import { loseChild, receiveReport } from './calls';
import { planCommand } from './commands';
import type { Plan } from './commands/arguments';
import { dropMetDeadlines } from './deadlines';
import { Refusal, type FaultCode } from './faults';
import { concerns } from './flow/events';
import { planReview } from './flow/review';
import { receiveJobReport } from './flow/work-items';
import { park } from './incidents';
import type { Answer, Effect, Environment, Input } from './messages';
import { operationFor } from './operations';
import { objectionToHolding, resumeInstance, suspendInstance } from './repair/suspension';
import { receiveConsultation, receiveReminder } from './rules/advising';
import { fireRules, planRuleTimers } from './rules/firing';
import { Run } from './run';
import { restore, save } from './snapshot';
import { noteRefusal, rememberCommand, remove, type InstanceState, type Strand } from './state';
import { isOpen } from './tasks';
import { fireDueRules, fireDueTimers } from './timers';
import { noteCommand, noteStart } from './trail';
import { overwrite } from './variables';

export interface StepResult {
  effects: Effect[];
  /** What is left of the budget. */
  budget: number;
  /** Why the command was refused, if it was. */
  refusal?: Refusal;
}

export function step(
  definition: Definition,
  state: InstanceState,
  input: Input,
  environment: Environment,
): StepResult {
  const run = new Run(definition, state, environment, operationFor);
  if (state.revision === 0) noteStart(run);
  if (state.isNew && run.budget > 0) {
    state.isNew = false;
    announceStart(run);
  }
  if (input.kind === 'command') {
    const plan = vet(run, input, environment);
    if (plan instanceof Refusal) return { effects: [], budget: environment.budget, refusal: plan };
    plan.apply();
  } else {
    receive(run, input);
  }
  work(run);
  state.revision += 1;
  reportToCaller(run);
  planRuleTimers(run);
  return { effects: run.allEffects(), budget: run.budget };
}

/** Whether a step stopped at the end of its budget, so that another should follow with `continue`. */
export function hasWork(state: InstanceState): boolean {
  return nextStrand(state) !== undefined;
}

/** The faults that mean "you cannot leave this way now", rather than that something is broken. */
const OBSTACLES: readonly FaultCode[] = ['guard-not-met', 'blocking-task', 'no-transition'];
const TRIAL_BUDGET = 2_000;

/** Says why a command would be refused. It changes nothing. */
export function refusalOf(
  definition: Definition,
  state: InstanceState,
  input: Extract<Input, { kind: 'command' }>,
  environment: Environment,
): Refusal | undefined {
  const plan = vet(new Run(definition, state, environment, operationFor), input, environment);
  return plan instanceof Refusal ? plan : undefined;
}

function vet(run: Run, input: Extract<Input, { kind: 'command' }>, environment: Environment): Plan | Refusal {
  const { definition, state } = run;
  try {
    const plan = planCommand(run, input.name, input.command);
    const { doubtful } = plan;
    if (!doubtful) return plan;
    // Scripts on the way out may change whether the way is open, so only a trial on a copy can tell.
    const trial = new Run(
      definition,
      restore(definition, save(definition, state)),
      { ...environment, budget: TRIAL_BUDGET, listener: undefined, trail: undefined, skipsHooks: true },
      operationFor,
    );
    planCommand(trial, input.name, input.command).apply();
    work(trial);
    const obstacle = trial.state.agenda.find(
      ({ incident }) =>
        incident &&
        incident.id > state.counters.incident &&
        incident.node === doubtful &&
        OBSTACLES.includes(incident.fault.code),
    )?.incident;
    return obstacle ? new Refusal('conflict', obstacle.fault.message) : plan;
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

function receive(run: Run, input: Exclude<Input, { kind: 'command' }>): void {
  const { state } = run;
  switch (input.kind) {
    case 'answer':
    case 'advice':
      return answer(run, input.request, input.answer);
    case 'tick':
      if (state.suspendedAt !== undefined) return;
      fireDueTimers(run);
      return fireDueRules(run);
    case 'continue':
      return;
    case 'lost':
      return loseChild(run, input.child);
    case 'report':
      receiveReport(run, input);
      return input.request === undefined ? undefined : answer(run, input.request, {});
    case 'event': {
      const { id, kind, name, data, sentAt, isThrownToAll, by } = input.event;
      if (!concerns(state, input.event)) return;
      const objection = objectionToHolding(state);
      if (objection !== undefined) return noteRefusal(state, run.now, 'sendEvent', objection);
      rememberCommand(state, id);
      noteCommand(run, 'sendEvent', name, by?.actor);
      const variables = unpack(data)[0] ?? new Map<string, never>();
      const event = { kind, name, isThrownToAll };
      return run.spawn([{ op: 'hear', token: state.root, event, data: variables, sentAt }], { by });
    }
    case 'set':
      state.unreviewed = true;
      return unpack(input.variables)[0]?.forEach((value, name) => overwrite(run, state.root, name, value));
    case 'job':
      return receiveJobReport(run, input.item, input.answer);
    case 'fire': {
      const [values = new Map<string, never>()] = unpack(input.variables);
      const taking = {
        op: 'takeOver',
        token: state.root,
        handover: input.handover,
        values,
        variables: new Map(),
      } as const;
      return run.spawn([taking, fireRules(state.root), { op: 'fireBelow', token: state.root }], {});
    }
    case 'suspension':
      if (state.status !== 'active' || input.isSuspended === (state.suspendedAt !== undefined)) return;
      noteCommand(run, input.isSuspended ? 'suspend' : 'resume', 'with its caller', input.by?.actor);
      return (input.isSuspended ? suspendInstance : resumeInstance)(run, input.by);
    case 'consult':
      return receiveConsultation(run, input.consultation, input.variables);
    case 'remind':
      return receiveReminder(run, input);
    case 'stop':
      state.suspendedAt = undefined;
      return run.spawn([{ op: 'cancel', token: state.root, closesTasks: input.closesTasks }], {});
    case 'proceed':
    case 'ask':
      if (state.caller) state.caller.question = input.request ?? state.caller.question;
      return input.kind === 'proceed'
        ? run.spawn(proceeding(state, input.variables), { token: state.root })
        : undefined;
  }
}

/** An answer that nothing waits for is dropped: its strand was cancelled, or it has come twice. */
function answer(run: Run, request: number, given: Answer): void {
  const strand = run.state.agenda.find(({ waiting }) => waiting?.request === request);
  const frame = strand?.waiting?.frame;
  if (!strand || !frame) return;
  const isSnippet = strand.waiting?.outside === 'snippet';
  strand.waiting = undefined;
  if (isSnippet)
    return void strand.frames.push(Object.assign(frame, { answers: [...(frame.answers ?? []), given] }));
  run.within(strand, frame, (operation) => operation.resume?.(frame, given, run));
}

function nextWork(run: Run): Strand | undefined {
  return nextStrand(run.state) ?? (planReview(run) ? nextStrand(run.state) : undefined);
}

function work(run: Run): void {
  const { state } = run;
  for (let strand = nextWork(run); strand && run.budget > 0; strand = nextWork(run)) {
    run.advance(strand);
    if (strand.waiting) continue;
    const top = strand.frames.length > 0 ? strand.frames.at(-1) : undefined;
    if (top?.op === 'fail') park(run, strand, top);
    if (strand.frames.length === 0) remove(state.agenda, strand);
  }
  if (run.budget > 0) announceRest(run);
  dropMetDeadlines(state);
  // Skipping an incident can drop the frame that would have taken an ended task off the list.
  if (state.agenda.length === 0 && !state.tasks.every(isOpen)) state.tasks = state.tasks.filter(isOpen);
}
