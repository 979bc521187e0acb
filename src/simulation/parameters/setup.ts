/** Fills in what nobody has stated, and says what that was. */
import { quoted } from '../../model/diagnostics';
import { MAX_INSTANCES } from '../limits';
import type { Outline, Part } from '../rehearsal/outline';
import type { NodeSetup, Setup } from '../results';
import { fieldsOf, resourcesOf, type Scenario, type StatedNode } from './scenario';

export const DEFAULTS = {
  instances: 1_000,
  seed: 1,
  arrivals: '1 per hour',
  work: 'exponential 10m',
  wait: 'exponential 1h',
  event: 0.1,
  staff: 1,
} as const;

class Assumptions {
  private readonly subjects = new Map<string, string[]>();

  /** Gives the value back. */
  about<T>(subject: string, what: string, value: T): T {
    this.subjects.set(what, [...(this.subjects.get(what) ?? []), subject]);
    return value;
  }

  list(): string[] {
    return [...this.subjects].map(([what, subjects]) => `${what}: ${quoted(subjects, 6)}.`);
  }
}

function durationOf({ role, cause, label }: Part, assume: Assumptions): string | null {
  if (role === 'automatic' || role === 'end') return '0';
  if (role === 'timer' || cause === 'process') return null;
  return role === 'person'
    ? assume.about(label, `Work takes ${DEFAULTS.work}`, DEFAULTS.work)
    : assume.about(label, `A wait takes ${DEFAULTS.wait}`, DEFAULTS.wait);
}

function probabilityOf(part: Part, outline: Outline, scenario: Scenario, assume: Assumptions): number | null {
  const { role, cause, label } = part;
  if (role === 'event')
    return cause === 'outside'
      ? assume.about(label, 'An event happens one time in ten', DEFAULTS.event)
      : null;
  const given = outline.starts.map(({ node }) => scenario.nodes.get(node.id)?.probability);
  const rest = Math.max(1 - given.reduce((sum: number, each) => sum + (each ?? 0), 0), 0);
  const others = outline.starts.filter((_, index) => given[index] === undefined);
  const plain = others.find(({ node }) => node.id === outline.definition.start);
  return plain ? rest * Number(part === plain) : rest / others.length;
}

/** The events after an event-based gateway race, once it is known how long each takes. */
function isRace({ node, exits }: Part, outline: Outline, scenario: Scenario): boolean {
  return (
    node.kind === 'gateway' &&
    node.splits === 'event' &&
    exits.every(
      ({ to }) => outline.part(to).cause !== 'outside' || scenario.nodes.get(to)?.duration !== undefined,
    )
  );
}

function nodeSetup(part: Part, outline: Outline, scenario: Scenario, assume: Assumptions): NodeSetup {
  const { node, label: name, role, split } = part;
  const stated: StatedNode = scenario.nodes.get(node.id) ?? {};
  const fields = fieldsOf(part, outline);
  const setup: NodeSetup = { id: node.id, name, role };
  if (fields.includes('duration')) {
    setup.duration = stated.duration ?? durationOf(part, assume);
    setup.cost = stated.cost ?? 0;
    setup.costPerHour = stated.costPerHour ?? 0;
  }
  if (fields.includes('resource')) setup.resources = resourcesOf(part, stated);
  if (fields.includes('probability'))
    setup.probability = stated.probability ?? probabilityOf(part, outline, scenario, assume);
  if (fields.includes('repeats'))
    setup.repeats = stated.repeats ?? part.repeats ?? assume.about(name, 'What repeats is done once', 1);
  if (split) {
    const what = split.takes === 'one' ? 'Branches are equally likely' : 'Each condition holds half the time';
    const isChoice = split.usual.filter((each) => each > 0).length > 1 || split.takes === 'some';
    const odds =
      stated.branches ??
      (isRace(part, outline, scenario) ? [] : isChoice ? assume.about(name, what, split.usual) : split.usual);
    for (const way of stated.branches ? [] : split.options.filter((_, index) => split.usual[index] === 0))
      assume.about(`${name}: ${outline.labelOf(way)}`, 'Only its timer takes the transition', way);
    setup.takes = split.takes;
    setup.branches = split.options.map((way, index) => ({
      id: way.id,
      name: outline.labelOf(way),
      probability: odds[index] ?? null,
    }));
  }
  return setup;
}

export function setupOf(outline: Outline, scenario: Scenario, mostInstances = MAX_INSTANCES): Setup {
  const assume = new Assumptions();
  const nodes = [...outline.parts.values()]
    .filter((part) => fieldsOf(part, outline).length > 0)
    .map((part) => nodeSetup(part, outline, scenario, assume));
  const resources = [...new Set(nodes.flatMap((node) => node.resources ?? []))].map((name) => {
    const { staff, hoursPerDay = 24, costPerHour = 0 } = scenario.resources.get(name) ?? {};
    return {
      name,
      staff: staff ?? assume.about(name, 'The staff is one', DEFAULTS.staff),
      hoursPerDay,
      costPerHour,
    };
  });
  const { name = 'default', seed = DEFAULTS.seed, period = null, arrivals = DEFAULTS.arrivals } = scenario;
  // With no word on arrivals, work comes in while somebody is there to do it.
  const openHours = scenario.arrivals === undefined ? resources.map(({ hoursPerDay }) => hoursPerDay) : [];
  return {
    process: outline.definition.name,
    name,
    seed,
    instances: Math.min(
      scenario.instances ?? (period === null ? DEFAULTS.instances : Infinity),
      mostInstances,
    ),
    period,
    arrivals,
    arrivalHoursPerDay: scenario.arrivalHoursPerDay ?? (openHours.length > 0 ? Math.max(...openHours) : 24),
    currency: scenario.currency ?? null,
    resources,
    nodes,
    assumptions: [
      ...(scenario.arrivals === undefined ? [`Instances arrive at ${arrivals}.`] : []),
      ...assume.list(),
    ],
  };
}
