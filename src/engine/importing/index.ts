/** Puts an instance where another engine has left it. Nothing that it took to get there is done again. */
import { MAIN_GROUP } from '../../rules/compiling/rules';
import { readFacts } from '../commands/arguments';
import { FaultError } from '../faults';
import type { Operations } from '../frames';
import { factOperations } from '../rules/facts';
import { withSession } from '../rules/firing';
import type { Run } from '../run';
import { noteCommand, noteEntry, noteTaskCreated, noteTimer, noteVariable } from '../trail';
import { adoptionOperations } from './calls';
import { rebuildFlow } from './flow';
import { rebuildJpdlTasks } from './jpdl-tasks';
import { rebuildJpdlTimers } from './jpdl-timers';
import { rebuildJpdlTokens } from './jpdl-tokens';
import { checkAbsent, evaluated, Misfit, Rebuilding, variablesAt } from './rebuilding';
import { IMPORT_FORMAT, type Imported } from './shapes';
import { rebuildSwimlanes } from './tasks';

/** Rules in a group wait for their rule task. Any other that matches has fired in the old engine. */
function restoreFacts(run: Run, facts: NonNullable<Imported['facts']>): void {
  const content = readFacts(facts, run.classes);
  factOperations.insertFacts.perform({ op: 'insertFacts', token: run.state.root, content }, run);
  withSession(run, (session) =>
    session.dismiss(
      ({ plan }) => plan.rule.group === MAIN_GROUP,
      () => true,
    ),
  );
}

/** Throws a {@link Misfit} if the process cannot be where the JSON has it. */
export function rebuild(run: Run, imported: Imported): Rebuilding {
  const { state, definition } = run;
  const { root: token } = state;
  const { format, variables, facts, globals, tokens, timers, completed } = imported;
  if (format !== IMPORT_FORMAT)
    throw new Misfit(['format'], `This release reads format ${IMPORT_FORMAT}. Upgrade the worker.`);
  const rebuilding = new Rebuilding(run, imported);
  // What an operator has set before a retry stays.
  token.variables = new Map([...variablesAt(variables, ['variables']), ...token.variables]);
  rebuildSwimlanes(rebuilding);
  if (definition.scope) {
    if (globals)
      factOperations.setGlobals.perform(
        { op: 'setGlobals', token, globals: variablesAt(globals, ['globals']) },
        run,
      );
    rebuildFlow(rebuilding, definition.scope);
    if (facts) evaluated(['facts'], '', () => restoreFacts(run, facts));
  } else {
    const others = { facts, globals, completed: completed.length > 0 };
    checkAbsent(others, ['facts', 'globals', 'completed'], [], 'BPMN and Drools Flow');
    if (tokens.length === 0) throw new Misfit(['tokens'], 'An instance has at least one token.');
    const living = rebuildJpdlTokens(rebuilding);
    rebuildJpdlTasks(rebuilding, living);
    rebuildJpdlTimers(rebuilding, living);
  }
  if (imported.suspended) state.suspendedAt = run.now;
  for (const [index, { due }] of timers.entries())
    if (due !== null && due < run.now && !imported.suspended)
      rebuilding.warn(['timers', index, 'due'], 'The timer is overdue, so it fires at once.');
  return rebuilding;
}

/** Takes back what a failed import has built, so that a retry begins anew. */
function clear({ state, effects }: Run, strands: number): void {
  Object.assign(state.root, {
    children: [],
    childNames: [],
    forked: false,
    node: undefined,
    completed: undefined,
  });
  Object.assign(state, { tokens: [state.root], tasks: [], swimlanes: [], timers: [], subscriptions: [] });
  state.agenda.length = strands;
  effects.length = 0;
}

/** The trail begins with how the instance stands. Listeners will hear of each token's leaving, and not of its coming. */
function noteImport(run: Run): void {
  const { tokens, tasks, timers, agenda } = run.state;
  const arriving = new Set(
    agenda.flatMap(({ frames: [first] }) => (first?.op === 'arrive' ? first.token : [])),
  );
  noteCommand(run, 'import', undefined, run.actor);
  for (const token of tokens) {
    const { node } = token;
    if (node && node.kind !== 'fork' && !arriving.has(token)) {
      noteEntry(run, token, node);
      if (run.listener) token.stay = { node, announced: 2 };
    }
    for (const [name, value] of token.variables) noteVariable(run, token, name, value);
  }
  for (const task of tasks) noteTaskCreated(run, task);
  for (const timer of timers) noteTimer(run, 'timer-set', timer);
}

export const importOperations: Operations<'import' | 'adoptCall'> = {
  ...adoptionOperations,
  import: {
    needsToken: true,
    perform({ json }, run) {
      const strands = run.state.agenda.length;
      try {
        rebuild(run, JSON.parse(json) as Imported);
        noteImport(run);
      } catch (error) {
        // The client has tried the same, so this takes a worker whose settings have changed since.
        clear(run, strands);
        if (!(error instanceof Misfit)) throw error;
        const message = `The import does not fit, at ${error.path.join('.')}: ${error.message}`;
        throw new FaultError({ code: 'not-allowed', message });
      }
    },
  },
};
