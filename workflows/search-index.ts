/** The search attributes that lists are made from. */
import { defineSearchAttributeKey, type SearchAttributePair } from '@temporalio/common';
import type { TaskSummary } from '../src/engine/instance-view';
import type { EventName } from '../src/model/events';

export const STATE_KEY = defineSearchAttributeKey('TokenwayState', 'KEYWORD');
export const INDEX_KEY = defineSearchAttributeKey('TokenwayIndex', 'KEYWORD_LIST');

export const ACTIVE: SearchAttributePair[] = [{ key: STATE_KEY, value: 'active' }];

export const HAS_TASK = 'task';
export const HAS_INCIDENT = 'incident';
export const IS_SUSPENDED = 'suspended';
/** Stands for any actor and pool, in an instance that has too many to list. */
export const HAS_MANY = 'many';

/** Stands for any signal and message, likewise. */
export const HAS_MANY_EVENTS = 'events';

/** Temporal terminates a run whose attribute passes 2 KiB. */
const MAX_PEOPLE = 80;
const MAX_EVENTS = 30;

/** Keyword lists match names inexactly, and fail on some, so hashes are indexed. Readers check the names again. */
function hash(name: string): string {
  let [low, high] = [0x811c9dc5, 0x9e3779b9];
  for (let i = 0; i < name.length; i++) {
    low = Math.imul(low ^ name.charCodeAt(i), 0x01000193);
    high = Math.imul(high ^ name.charCodeAt(i), 0x85ebca6b);
  }
  return [low, high].map((half) => (half >>> 8).toString(16).padStart(6, '0')).join('');
}

/** For an id that must be short, and be the same wherever it is computed. */
export function digest(text: string): string {
  return hash(text) + hash(`${text.length}:${text}`);
}

export function eventTerm({ kind, name }: EventName): string {
  return `e${hash(`${kind}:${name}`)}`;
}

export function keyTerm(key: string): string {
  return `k${hash(key)}`;
}

/** What an instance that waits for events is found by. */
export function eventTerms(subscriptions: readonly EventName[], key: string): string[] {
  const events = [...new Set(subscriptions.map(eventTerm))].sort();
  return events.length === 0
    ? []
    : [keyTerm(key), ...(events.length > MAX_EVENTS ? [HAS_MANY_EVENTS] : events)];
}

const JOB_FIELDS = ['state', 'command', 'businessKey', 'instance'] as const;

/** What the executor's jobs are found by. They have no `TokenwayState`, which keeps them out of lists of instances. */
export function jobTerms(job: Partial<Record<(typeof JOB_FIELDS)[number], string | null>>): string[] {
  return JOB_FIELDS.flatMap((field) =>
    typeof job[field] === 'string' ? `j${hash(`${field}:${job[field]}`)}` : [],
  );
}

export function actorTerm(actor: string): string {
  return `a${hash(actor)}`;
}

export function poolTerm(name: string): string {
  return `p${hash(name)}`;
}

export function administratorTerm(name: string): string {
  return `m${hash(name)}`;
}

export function indexTerms(
  tasks: readonly Pick<TaskSummary, 'actor' | 'pool' | 'administrators'>[],
  hasIncidents: boolean,
): string[] {
  const people = [
    ...new Set(
      tasks.flatMap(({ actor, pool, administrators = [] }) => [
        ...(actor ? [actorTerm(actor)] : pool.map(poolTerm)),
        ...administrators.map(administratorTerm),
      ]),
    ),
  ].sort();
  return [
    ...(hasIncidents ? [HAS_INCIDENT] : []),
    ...(tasks.length > 0 ? [HAS_TASK] : []),
    ...(people.length > MAX_PEOPLE ? [HAS_MANY] : people),
  ];
}
