/** The steps of a scenario that are about facts and rules. */
import { TokenwayError } from '../../client/errors';
import type { InstanceView } from '../../engine/instance-view';
import { factsIn } from '../../engine/outcomes';
import type { Json, JsonObject } from '../../model/json';
import { ScenarioError, type Scenario, type Step } from './scenario';
import type { Stage } from './stage';

export type FactStep = Extract<
  Step,
  { insert: unknown } | { update: unknown } | { retract: unknown } | { fire: unknown } | { query: unknown }
>;

export function isFactStep(step: Step): step is FactStep {
  return ['insert', 'update', 'retract', 'fire', 'query'].some((verb) => verb in step);
}

/** A scenario has one working memory. That is the instance's or, while none is running, a rule session's. */
export class Facts {
  /** The ids of the rule sessions that it has opened. */
  readonly sessions = new Set<string>();
  rows: JsonObject[] = [];
  holder: string | undefined;

  /** The id of each fact that the scenario has inserted, by its number. */
  private ids: (number | undefined)[] = [];
  private commands = 0;

  constructor(
    private readonly stage: Stage,
    private readonly scenario: Scenario,
  ) {}

  async values(): Promise<Json[]> {
    const facts = this.holder === undefined ? [] : await this.stage.ask(this.holder, 'facts');
    return facts.flatMap(({ entryPoint, value }) => (entryPoint === undefined ? [value] : []));
  }

  /** Starts an instance with the facts that there are, and makes it their holder. */
  async moveTo(start: (facts: Json[] | undefined) => Promise<string>): Promise<string> {
    const { stage, holder } = this;
    const held =
      holder === undefined
        ? []
        : (await stage.ask(holder, 'facts')).filter(({ entryPoint }) => entryPoint === undefined);
    const next = await start(held.length > 0 ? held.map(({ value }) => value) : undefined);
    if (holder !== undefined && this.sessions.has(holder)) await stage.command(holder, 'cancel', {});
    const places = new Map(held.map(({ id }, index) => [id, index + 1]));
    this.ids = this.ids.map((id) => places.get(id ?? 0));
    return (this.holder = next);
  }

  async act(step: FactStep, instance: InstanceView | undefined): Promise<void> {
    const { stage } = this;
    const holder = await this.open(instance);
    const id = `scenario-${++this.commands}`;
    if ('insert' in step) {
      await stage.command(holder, 'insertFacts', { id, facts: step.insert, entryPoint: step.entryPoint });
      this.ids = this.ids.concat(factsIn(await stage.ask(holder, 'outcome', id)));
    } else if ('update' in step) {
      await stage.command(holder, 'updateFact', { fact: this.idOf(step.update), fields: step.fields ?? {} });
    } else if ('retract' in step) {
      await stage
        .command(holder, 'retractFact', { fact: this.idOf(step.retract) })
        .catch((error: unknown) => {
          // As in Drools, it is no fault that a rule has retracted it first.
          if ((error as { code?: unknown }).code !== 'not-found') throw error;
        });
    } else if ('fire' in step) {
      await stage.command(holder, 'fireRules', {
        limit: step.fire === true ? undefined : step.fire,
        focus: step.focus,
      });
    } else {
      const answer = await stage.ask(holder, 'rows', step.query, step.arguments);
      if ('refusal' in answer) throw new TokenwayError('invalid', answer.refusal);
      this.rows = answer.rows;
    }
  }

  private async open(instance: InstanceView | undefined): Promise<string> {
    const { stage, holder, scenario } = this;
    if (instance?.state === 'active') {
      if (holder === instance.id) return holder;
      // An event has started it.
      return this.moveTo(async (facts) => {
        if (facts) await stage.command(instance.id, 'insertFacts', { facts });
        return instance.id;
      });
    }
    if (holder !== undefined && this.sessions.has(holder)) return holder;
    const session = await this.moveTo((facts) =>
      stage.start(scenario.session.name, { facts, globals: instance?.globals }),
    );
    this.sessions.add(session);
    return session;
  }

  private idOf(number: number): number {
    if (number >= this.ids.length)
      throw new ScenarioError(
        `There is no fact ${number}: ${this.ids.length} have been inserted, counted from 0.`,
      );
    return this.ids[number] ?? 0;
  }
}
