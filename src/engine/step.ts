/** The engine's one entry: an input goes in, the state changes in place, and effects come out. */
import type { Definition } from '../model/definition';
import { nextStrand } from './agenda';
import { proceeding, reportToCaller } from './called';
import { loseChild, receiveReport } from './calls';
import { planCommand } from './commands';
import { Refusal, type FaultCode } from './faults';
import { park } from './incidents';
import type { Answer, Effect, Environment, Input } from './messages';
import { operationFor } from './operations';
import { Run } from './run';
import { restore, save } from './snapshot';
import { remove, type InstanceState } from './state';
import { isOpen } from './tasks';
import { fireDueTimers } from './timers';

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
  const refusal = input.kind === 'command' ? refusalOf(definition, state, input, environment) : undefined;
  if (refusal) return { effects: [], budget: environment.budget, refusal };
  const run = new Run(definition, state, environment, operationFor);
  receive(run, input);
  work(run);
  state.revision += 1;
  reportToCaller(run);
  return { effects: [...run.printed(), ...run.effects], budget: run.budget };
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
  try {
    const { doubtful } = planCommand(
      new Run(definition, state, environment, operationFor),
      input.name,
      input.command,
    );
    if (!doubtful) return undefined;
    // Scripts on the way out may change whether the way is open, so only a trial on a copy can tell.
    const trial = new Run(
      definition,
      restore(definition, save(definition, state)),
      { ...environment, budget: TRIAL_BUDGET },
      operationFor,
    );
    receive(trial, input);
    work(trial);
    const obstacle = trial.state.agenda.find(
      ({ incident }) =>
        incident &&
        incident.id > state.counters.incident &&
        incident.node === doubtful &&
        OBSTACLES.includes(incident.fault.code),
    )?.incident;
    return obstacle && new Refusal('conflict', obstacle.fault.message);
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

function receive(run: Run, input: Input): void {
  const { state } = run;
  switch (input.kind) {
    case 'command':
      return planCommand(run, input.name, input.command).apply();
    case 'answer':
      return answer(run, input.request, input.answer);
    case 'tick':
      return fireDueTimers(run);
    case 'continue':
      return;
    case 'lost':
      return loseChild(run, input.child);
    case 'report':
      receiveReport(run, input);
      return input.request === undefined ? undefined : answer(run, input.request, {});
    case 'stop':
      return run.spawn([{ op: 'cancel', token: state.root, closesTasks: input.closesTasks }], {});
    case 'proceed':
    case 'ask':
      if (state.caller) state.caller.question = input.request ?? state.caller.question;
      return input.kind === 'proceed'
        ? run.spawn([proceeding(state, input.variables)], { token: state.root })
        : undefined;
  }
}

/** An answer that nothing waits for is dropped: its strand was cancelled, or it has come twice. */
function answer(run: Run, request: number, given: Answer): void {
  const strand = run.state.agenda.find(({ waiting }) => waiting?.request === request);
  const frame = strand?.waiting?.frame;
  if (!strand || !frame) return;
  strand.waiting = undefined;
  run.within(strand, frame, (operation) => operation.resume?.(frame, given, run));
}

function work(run: Run): void {
  const { state } = run;
  for (let strand = nextStrand(state); strand && run.budget > 0; strand = nextStrand(state)) {
    run.advance(strand);
    if (strand.waiting) continue;
    const top = strand.frames.at(-1);
    if (top?.op === 'fail') park(run, strand, top);
    if (strand.frames.length === 0) remove(state.agenda, strand);
  }
  // Skipping an incident can drop the frame that would have taken an ended task off the list.
  if (state.agenda.length === 0) state.tasks = state.tasks.filter(isOpen);
}
