import type { InstanceCriteria } from '../../workflows/bulk/contract';
import { workflowTypeOf, type InstanceMemo } from '../../workflows/contract';
import { causeOf, type ListedIncident } from '../../workflows/incident-causes';
import { HAS_INCIDENT, INDEX_KEY, IS_SUSPENDED, STATE_KEY } from '../../workflows/search-index';
import type { InstanceView } from '../engine/instance-view';
import type { Status } from '../engine/state';
import { unlessMissing } from './errors';
import { timeOf } from './inbox/filter';
import { Instances } from './instances';
import { inLanes } from './lanes';
import type { Link } from './link';
import { limitOf, type Page, type Paging } from './paging';
import { literal, pageOfRuns, RUNNING, type ListedRun } from './visibility';

export interface InstanceFilter extends InstanceCriteria, Paging {}

export interface InstanceSummary {
  id: string;
  process: string;
  version: number;
  state: Status;
  /** Only while it is. */
  isSuspended?: true;
  key: string | null;
  startedAt: string;
  /** At most ten of the nodes. */
  waiting: string[];
  incidents: number;
}

/** An instance as a filter sees it. */
export interface Listed extends Omit<InstanceSummary, 'incidents'> {
  /** A list has one to stand for all that have its cause. */
  incidents: { incident: ListedIncident; count: number }[];
}

export const CRITERIA = [
  'process',
  'version',
  'key',
  'node',
  'incidents',
  'cause',
  'suspended',
  'startedFrom',
  'startedBefore',
] as const satisfies (keyof InstanceCriteria)[];

const STATE_CONDITIONS: Record<Status, string> = {
  active: `${STATE_KEY.name} = 'active' AND ${RUNNING}`,
  completed: `${STATE_KEY.name} = 'completed'`,
  aborted: `(${STATE_KEY.name} = 'aborted' OR (${STATE_KEY.name} = 'active' AND ExecutionStatus != 'Running'))`,
};
const LARGEST_PAGE = 1_000;
/** Of Temporal's list, for one page of those that meet a filter. */
const MAX_PAGES_READ = 10;
/** As many as the memo has, so there may be more. */
const LISTED_NODES = 10;

export function meets(instance: Listed, criteria: InstanceCriteria): boolean {
  const { id, process, startedAt, waiting, incidents } = instance;
  const { node, cause, suspended } = criteria;
  const started = Date.parse(startedAt);
  return (
    (['process', 'version', 'key'] as const).every(
      (name) => (criteria[name] ?? instance[name]) === instance[name],
    ) &&
    (suspended === undefined || suspended === (instance.isSuspended ?? false)) &&
    (!criteria.incidents || incidents.length > 0) &&
    (node === undefined ||
      waiting.includes(node) ||
      incidents.some(({ incident }) => incident.node === node)) &&
    (cause === undefined || incidents.some(({ incident }) => causeOf(process, id, incident) === cause)) &&
    started >= (timeOf('startedFrom', criteria.startedFrom) ?? started) &&
    started < (timeOf('startedBefore', criteria.startedBefore) ?? Infinity)
  );
}

export function listedOf(view: InstanceView): Listed {
  const { id, process, version, state, key, startedAt, waiting, suspendedAt } = view;
  const incidents = view.incidents.map((incident) => ({ incident, count: 1 }));
  return {
    id,
    process,
    version,
    state,
    key,
    startedAt,
    waiting,
    incidents,
    ...(suspendedAt && { isSuspended: true }),
  };
}

/**
 * Temporal narrows a list by process, state and index. All else is held against each row's memo, so a page can be short,
 * or empty, and have a `next`.
 */
export async function listInstances(link: Link, filter: InstanceFilter): Promise<Page<InstanceSummary>> {
  const conditions = conditionsOf(filter);
  const isNarrow = CRITERIA.some(
    (name) => !['process', 'incidents'].includes(name) && filter[name] !== undefined,
  );
  const items: InstanceSummary[] = [];
  let [cursor, room] = [filter.cursor, limitOf(filter)];
  for (let pages = 0; pages < MAX_PAGES_READ; pages++) {
    const read = async (limit: number): Promise<{ hits: [ListedRun, number][]; next: string | null }> => {
      const { runs, next } = await pageOfRuns(link, conditions, { limit, cursor });
      const passing = isNarrow ? await inLanes(runs, (run) => passes(link, run, filter)) : [];
      return { hits: runs.flatMap((run, index) => (passing[index] === false ? [] : [[run, index]])), next };
    };
    let { hits, next } = await read(isNarrow ? LARGEST_PAGE : room);
    // Temporal's cursor is for the end of a page, so one that has too many is read again, shorter.
    if (hits.length > room) ({ hits, next } = await read((hits[room - 1]?.[1] ?? 0) + 1));
    items.push(...hits.map(([run]) => summaryOf(run)));
    room -= hits.length;
    cursor = next ?? undefined;
    if (next === null || room <= 0 || !isNarrow) break;
  }
  return { items, next: cursor ?? null };
}

/** A page of those whose workflows are open, and that meet the criteria. */
export async function listOpen(
  link: Link,
  criteria: InstanceCriteria,
  cursor: string | undefined,
): Promise<Page<Listed>> {
  const conditions = [...conditionsOf(criteria), RUNNING];
  const { runs, next } = await pageOfRuns(link, conditions, { limit: LARGEST_PAGE, cursor });
  const found = await inLanes(runs, (run) => listedIn(link, run, criteria));
  return { items: found.flatMap((each) => (each && meets(each, criteria) ? each : [])), next };
}

async function passes(link: Link, run: ListedRun, criteria: InstanceCriteria): Promise<boolean> {
  const listed = await listedIn(link, run, { ...criteria, incidents: false });
  return listed !== undefined && meets(listed, { ...criteria, incidents: false });
}

/** The instance itself is asked, where the criteria are about what its memo had no room for. */
async function listedIn(
  link: Link,
  run: ListedRun,
  { node, cause, incidents }: InstanceCriteria,
): Promise<Listed | undefined> {
  const summary = summaryOf(run);
  const { incident } = run.memo as unknown as InstanceMemo;
  const lacksIncidents = summary.incidents > 0 && !incident && (node ?? cause ?? incidents);
  if (lacksIncidents || (node !== undefined && summary.waiting.length === LISTED_NODES))
    return new Instances(link).ownView(run.id).then(listedOf, unlessMissing);
  return {
    ...summary,
    incidents: incident && summary.incidents > 0 ? [{ incident, count: summary.incidents }] : [],
  };
}

function conditionsOf({ process, state, incidents, cause, suspended, ...times }: InstanceCriteria): string[] {
  const from = timeOf('startedFrom', times.startedFrom);
  timeOf('startedBefore', times.startedBefore);
  const terms = [
    ...(incidents || cause !== undefined ? [HAS_INCIDENT] : []),
    ...(suspended ? [IS_SUSPENDED] : []),
  ];
  return [
    ...(process === undefined ? [] : [`WorkflowType = ${literal(workflowTypeOf(process))}`]),
    state ? STATE_CONDITIONS[state] : `${STATE_KEY.name} IS NOT NULL`,
    ...terms.map((term) => `${INDEX_KEY.name} = '${term}'`),
    // A run that has continued as new keeps its row, and began after its instance did.
    terms.length > 0 ? RUNNING : `ExecutionStatus != 'ContinuedAsNew'`,
    ...(from === undefined || from <= 0 ? [] : [`StartTime >= '${new Date(from).toISOString()}'`]),
  ];
}

function summaryOf({ id, state = 'active', startedAt, isOpen, terms, ...run }: ListedRun): InstanceSummary {
  const memo = run.memo as unknown as InstanceMemo;
  return {
    id,
    process: memo.process,
    version: memo.version,
    state: state === 'active' && !isOpen ? 'aborted' : state,
    ...(isOpen && terms.includes(IS_SUSPENDED) && { isSuspended: true }),
    key: memo.key ?? null,
    startedAt: memo.startedAt ?? startedAt,
    waiting: (isOpen && memo.waiting) || [],
    incidents: (isOpen && memo.incidents) || 0,
  };
}
