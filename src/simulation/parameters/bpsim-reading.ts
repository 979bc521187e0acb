/**
 * One BPSim scenario, as the standard has it and as jBPM's editors write it. They give every element some, also
 * where it means nothing, so what does not fit a node is passed over in silence.
 */
import type { Diagnostics } from '../../model/diagnostics';
import type { XmlElement } from '../../readers/xml/element';
import { given, textIn } from '../../readers/xml/queries';
import { MAX_INSTANCES } from '../limits';
import type { Outline, Part } from '../rehearsal/outline';
import { Values } from './bpsim-values';
import { fieldsOf, type Scenario, type StatedNode } from './scenario';
import type { ResourceParameters } from './schema';

const READ =
  /^(ProcessingTime|Probability|InterTriggerTimer|TriggerCount|Quantity|Availability|Selection|UnitCost|FixedCost)$/;

/** A parameter, with the scenario's unit of time for it. */
type Stated = [element: XmlElement, values: Values];

export class Reading {
  /** By the id of the element, and then the name of the parameter. */
  private readonly stated = new Map<string, Map<string, Stated>>();
  private readonly general: Omit<Scenario, 'nodes' | 'resources'> = {};
  private readonly resources = new Map<string, ResourceParameters>();
  /** The standard's probabilities go up to 1, and jBPM's to 100. */
  private readonly certainty: number;

  constructor(
    lineage: readonly XmlElement[],
    private readonly outline: Outline,
    private readonly byId: ReadonlyMap<string | undefined, XmlElement>,
    private readonly diagnostics: Diagnostics,
  ) {
    let unit: string | undefined;
    for (const scenario of lineage) {
      const general = scenario.child('ScenarioParameters');
      const values = new Values(diagnostics, (unit = given(general, 'baseTimeUnit') ?? unit));
      const seed = given(general, 'seed');
      if (seed !== undefined && /^\d+$/.test(seed)) this.general.seed = Number(seed.slice(-15)) % 2 ** 32;
      this.general.currency = given(general, 'baseCurrencyUnit') ?? this.general.currency;
      this.general.period = values.length(general?.child('Duration')) ?? this.general.period;
      for (const element of scenario.children('ElementParameters')) this.collect(element, values);
    }
    this.certainty = [...this.stated.keys()].some((id) => (this.number(id, 'Probability') ?? 0) > 1)
      ? 100
      : 1;
  }

  scenario(name: string): Scenario {
    const nodes = new Map([...this.outline.parts].map(([id, part]) => [id, this.node(part)]));
    const [first, ...others] = this.outline.starts.filter(({ node }) =>
      this.get(node.id, 'InterTriggerTimer'),
    );
    for (const { node } of others)
      this.ignore(
        this.get(node.id, 'InterTriggerTimer')?.[0],
        'Instances arrive as the first start event says.',
      );
    const counts = this.outline.starts.map(({ node }) =>
      Math.floor(this.number(node.id, 'TriggerCount') ?? 0),
    );
    return {
      ...this.general,
      name,
      arrivals: first && this.distribution(first.node.id, 'InterTriggerTimer'),
      instances:
        Math.min(
          counts.reduce((a, b) => a + b, 0),
          MAX_INSTANCES,
        ) || undefined,
      nodes,
      resources: this.resources,
    };
  }

  private collect(element: XmlElement, values: Values): void {
    const id = element.attribute('elementRef')?.replace(/^[\w-]+:/, '') ?? '';
    const own = this.stated.get(id) ?? new Map<string, Stated>();
    this.stated.set(id, own);
    for (const parameter of element.elements.flatMap(({ elements }) => elements)) {
      const value = values.of(parameter);
      if (!value) continue;
      if (READ.test(parameter.name)) own.set(parameter.name, [parameter, values]);
      else if (value.name.endsWith('Distribution') || Number(given(value, 'value') ?? 0) !== 0)
        this.ignore(parameter, 'See docs/simulation.md for those that have.');
    }
  }

  private ignore(parameter: XmlElement | undefined, hint: string): void {
    if (parameter)
      this.diagnostics.warning(
        'ignored',
        parameter.at,
        `This <${parameter.name}> has no effect on a simulation.`,
        hint,
      );
  }

  private get(id: string, name: string): Stated | undefined {
    return this.stated.get(id)?.get(name);
  }

  private number(id: string, name: string): number | undefined {
    const [parameter, values] = this.get(id, name) ?? [];
    return values?.number(parameter);
  }

  private distribution(id: string, name: string): string | undefined {
    const [parameter, values] = this.get(id, name) ?? [];
    return values?.distribution(parameter);
  }

  private hourly(id: string): number | undefined {
    const [parameter, values] = this.get(id, 'UnitCost') ?? [];
    return values?.hourly(parameter);
  }

  private node(part: Part): StatedNode {
    const { id } = part.node;
    const fields = fieldsOf(part, this.outline);
    const stated: StatedNode = { branches: this.branches(part) };
    if (fields.includes('duration')) {
      const awaited = part.cause === undefined ? undefined : this.distribution(id, 'InterTriggerTimer');
      stated.duration = awaited ?? this.distribution(id, 'ProcessingTime');
      stated.cost = this.number(id, 'FixedCost');
      stated.costPerHour = this.hourly(id);
    }
    if (fields.includes('resource')) stated.resource = this.resource(part);
    if (part.role === 'event')
      this.ignore(this.get(id, 'InterTriggerTimer')?.[0], 'Give this event a <Probability>.');
    const probability = fields.includes('probability') ? this.number(id, 'Probability') : undefined;
    // jBPM's editors put 100 on each event that nobody has thought about.
    if (probability !== undefined && probability < 100) stated.probability = probability / this.certainty;
    return stated;
  }

  private branches({ split }: Part): number[] | undefined {
    const found = split?.options.map(({ id }) => this.number(id, 'Probability'));
    if (!split || !found?.some((each) => each !== undefined)) return undefined;
    const shares = found.map((each) => each && Math.min(each / this.certainty, 1));
    if (split.takes === 'some') return shares.map((each, index) => each ?? split.usual[index] ?? 0);
    const sum = shares.reduce((a: number, b) => a + (b ?? 0), 0);
    const unstated = shares.filter((each) => each === undefined).length;
    const weights = shares.map((each) => each ?? Math.max(1 - sum, 0) / unstated);
    const total = weights.reduce((a, b) => a + b, 0);
    return total > 0 ? weights.map((each) => each / total) : undefined;
  }

  /** jBPM gives each task a staff of its own. The standard has tasks share a `<resource>`. */
  private resource({ node: { id }, label, role }: Part): string | undefined {
    const [selection, values] = this.get(id, 'Selection') ?? [];
    const selected = /getResource\(\s*['"]([^'"]+)/.exec(
      values?.of(selection)?.attribute('value') ?? '',
    )?.[1];
    const performer = this.byId
      .get(id)
      ?.elements.flatMap((each) => textIn(each.child('resourceRef')) ?? [])[0];
    const shared = (selected ?? performer)?.replace(/^[\w-]+:/, '');
    const hasOwn = role === 'person' && (this.number(id, 'Quantity') ?? 0) >= 1;
    const owner = hasOwn ? id : shared;
    if (owner === undefined) return undefined;
    const name = hasOwn ? label : (given(this.byId.get(owner), 'name') ?? owner);
    const hours = this.number(owner, 'Availability') ?? 0;
    this.resources.set(name, {
      staff: Math.floor(this.number(owner, 'Quantity') ?? 0) || undefined,
      hoursPerDay: hours > 0 ? Math.min(Math.max(hours, 0.1), 24) : undefined,
      costPerHour: hasOwn ? undefined : this.hourly(owner),
    });
    return name;
  }
}
