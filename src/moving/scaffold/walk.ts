/** Chooses the steps of a first scenario: one way through the process, by the first transition that it has not taken yet. */
import type { InstanceView, TaskView, TokenView } from '../../engine/instance-view';
import type { Definition, Node } from '../../model/definition';
import { graphOf } from '../../model/graph';
import { actionsOf, startersOf } from '../../model/inventory';
import { own, type Json, type JsonObject } from '../../model/json';
import { DEFAULT_SETTINGS } from '../../model/settings';
import { DEFAULT_CLOCK } from '../../testing/clock';
import type { Step } from '../../testing/scenarios/scenario';
import { planTimer } from '../../time/timer-plan';
import { SOMEBODY } from './samples';

const MAX_STEPS = 30;
/** A process that is meant to go round for ever has shown that by then. */
const MAX_TURNS = 2;

export class Walk {
  readonly steps: Step[];
  private readonly taken = new Map<string, number>();
  private now = Date.parse(DEFAULT_CLOCK);

  /** The first definition is the process, and the others are those that it calls. */
  constructor(
    private readonly definitions: readonly [Definition, ...Definition[]],
    private readonly variables: JsonObject,
  ) {
    this.steps = [this.first(definitions[0])];
  }

  next(view: InstanceView | undefined): Step | undefined {
    if (view?.state !== 'active' || this.steps.length >= MAX_STEPS) return undefined;
    const turnsOf = (step: Step): number =>
      this.taken.get('advance' in step ? 'advance' : JSON.stringify(step)) ?? 0;
    const [step] = this.choices(view).sort((a, b) => turnsOf(a) - turnsOf(b));
    if (!step || turnsOf(step) >= MAX_TURNS + ('complete' in step ? view.tasks.length - 1 : 0))
      return undefined;
    this.taken.set('advance' in step ? 'advance' : JSON.stringify(step), turnsOf(step) + 1);
    if ('advance' in step) this.now = Date.parse(view.timers[0] ?? '');
    this.steps.push(step);
    return step;
  }

  private first(definition: Definition): Step {
    const { name, start, scope } = definition;
    const node = graphOf(definition).node(start);
    const [starter] = node || scope?.starts.length ? [] : startersOf(definition);
    if (starter?.kind === 'timer') {
      const { due = this.now } =
        planTimer(starter.timer, starter.text, this.now, DEFAULT_SETTINGS, true) ?? {};
      const step = this.advancing(due);
      this.now = Math.max(due, this.now);
      return step;
    }
    if (starter) return starter.kind === 'signal' ? { event: starter.name } : { message: starter.name };
    const variables = Object.keys(this.variables).length > 0 ? this.variables : undefined;
    return { start: name, variables, actor: node?.kind === 'start' && node.task ? SOMEBODY : undefined };
  }

  private advancing(time: number): Step {
    const seconds = Math.max(time - this.now, 0) / 1000;
    return { advance: seconds % 3600 === 0 ? `PT${seconds / 3600}H` : `PT${seconds}S` };
  }

  /** None, where the node is a dead end of jPDL's. Those that timers take are for when nobody acts, and come last. */
  private waysOut(definition: Definition, node: Node): (string | undefined)[] {
    const graph = graphOf(definition);
    const timed = actionsOf(definition).map(
      (action) => action.kind === 'create-timer' && action.timer.transition,
    );
    const names = graph.flowNames(node).sort((a, b) => Number(timed.includes(a)) - Number(timed.includes(b)));
    return graph.flowsFrom(node).length === 0 ? [] : names.length > 1 ? names : [undefined];
  }

  private completing({ process, node: id, name }: TaskView): Step[] {
    const definition = this.definitions.find((each) => each.name === process);
    const node = definition && graphOf(definition).node(id ?? undefined);
    if (!node) return [];
    if (node.kind !== 'work') {
      const task = node.kind === 'tasks' && node.tasks.length > 1 ? (name ?? undefined) : undefined;
      return this.waysOut(definition, node).map((transition) => ({ complete: node.id, task, transition }));
    }
    // A result that is missing would make its variable null.
    const results = (node.outputs ?? []).flatMap(({ source, target }): [string, Json][] => {
      const value = own(this.variables, target);
      return source === undefined || value === undefined ? [] : [[source, value]];
    });
    return [{ complete: node.id, results: results.length > 0 ? Object.fromEntries(results) : undefined }];
  }

  /** A token does not say which of the called processes it is in. */
  private signalling({ node: id }: TokenView, isCalled: boolean): Step[] {
    for (const definition of isCalled ? this.definitions.slice(1) : [this.definitions[0]]) {
      const node = graphOf(definition).node(id ?? undefined);
      if (node && ['state', 'action', 'tasks', 'start'].includes(node.kind))
        return this.waysOut(definition, node).map((transition) => ({ signal: node.id, transition }));
    }
    return [];
  }

  private choices({ id, tasks, tokens, subscriptions, timers }: InstanceView): Step[] {
    const completing = tasks.flatMap((task) => this.completing(task));
    const signalling = tokens
      .filter(({ waiting, node }) => waiting && !tasks.some((task) => task.node === node))
      .flatMap((token) => this.signalling(token, token.instance !== id));
    const isAwaited = ({ node }: { node: string }): boolean => tokens.some((token) => token.node === node);
    const sending = subscriptions
      .toSorted((a, b) => Number(isAwaited(b)) - Number(isAwaited(a)))
      .map(({ kind, name }): Step => (kind === 'signal' ? { event: name } : { message: name }));
    const acting = [...completing, ...signalling];
    if (acting.length > 0) return acting;
    return [...sending, ...timers.slice(0, 1).map((due) => this.advancing(Date.parse(due)))];
  }
}
