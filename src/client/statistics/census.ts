/** Counts what is open now, by process. The gauges and the dashboard both show it. */
import { workflowTypeOf, type InstanceMemo } from '../../../workflows/contract';
import type { ListedTask } from '../../../workflows/listed-tasks';
import { HAS_INCIDENT, INDEX_KEY, STATE_KEY } from '../../../workflows/search-index';
import { TokenwayError } from '../errors';
import type { Instances } from '../instances';
import type { Link } from '../link';
import { literal, RUNNING, type ListedRun } from '../visibility';
import type { Scanner } from './scanner';

export interface OpenCounts {
  /** Instances. */
  active: number;
  incidents: number;
  /** As in an inbox: without the work items that are with their handlers. */
  tasks: number;
  overdueTasks: number;
}

export interface CensusResult {
  at: number;
  /** Some counts are too low. */
  isPartial: boolean;
  counts: Map<string, OpenCounts>;
  /** When the instances started, by process and id. */
  starts: Map<string, Map<string, number>>;
}

/** An instance whose tasks do not fit its memo, which has their digest. */
interface Crowded {
  id: string;
  digest: string;
  counts: OpenCounts;
}

/** In one census. The answers are kept until the tasks change, so the next census asks others. */
const MAX_ASKED = 50;
const ASKING_TIMEOUT = 2_000;
const MAX_COUNTED_PROCESSES = 100;

export function noCounts(): OpenCounts {
  return { active: 0, incidents: 0, tasks: 0, overdueTasks: 0 };
}

export function entryOf<T>(table: Map<string, T>, key: string, make: () => T): T {
  if (!table.has(key)) table.set(key, make());
  return table.get(key) as T;
}

function duesOf(tasks: readonly ListedTask[]): number[] {
  return tasks.map(({ due }) => (due === undefined ? Infinity : Date.parse(due)));
}

function addTasks(counts: OpenCounts, dues: readonly number[], now: number): void {
  counts.tasks += dues.length;
  counts.overdueTasks += dues.filter((due) => due < now).length;
}

export class Census {
  /** By the digest of an instance's tasks, which have its id in them. */
  private dues = new Map<string, number[]>();

  constructor(
    private readonly link: Link,
    private readonly scanner: Scanner,
    private readonly instances: Instances,
  ) {}

  async take(): Promise<CensusResult> {
    const result: CensusResult = { at: Date.now(), isPartial: false, counts: new Map(), starts: new Map() };
    const crowded: Crowded[] = [];
    const visit = ({ id, state, startedAt }: ListedRun, memo: InstanceMemo): void => {
      const { process, tasks = [], incidents = 0 } = memo;
      const starts = entryOf(result.starts, process, () => new Map<string, number>());
      if (starts.has(id)) return;
      starts.set(id, Date.parse(memo.startedAt ?? startedAt));
      const counts = entryOf(result.counts, process, noCounts);
      counts.active += Number(state === 'active');
      counts.incidents += incidents;
      if (typeof tasks === 'string') crowded.push({ id, digest: tasks, counts });
      else addTasks(counts, duesOf(tasks), result.at);
    };
    const isAll = await this.scanner.scan([RUNNING], visit);
    if (!isAll) {
      // An incident is not to be missed for that.
      await this.scanner.scan([RUNNING, `${INDEX_KEY.name} = '${HAS_INCIDENT}'`], visit);
      await this.recount(result.counts);
    }
    result.isPartial = !(await this.addCrowded(crowded, result.at)) || !isAll;
    return result;
  }

  /** Instances that are too many to go through can still be counted. */
  private async recount(all: Map<string, OpenCounts>): Promise<void> {
    const largest = [...all].sort(([, a], [, b]) => b.active - a.active).slice(0, MAX_COUNTED_PROCESSES);
    for (const [process, counts] of largest) {
      const ofProcess = `WorkflowType = ${literal(workflowTypeOf(process))}`;
      const count = await this.scanner.count([RUNNING, `${STATE_KEY.name} = 'active'`, ofProcess]);
      // An SQL store finds no name that has a double quote or a backslash.
      counts.active = Math.max(counts.active, count);
    }
  }

  /** Gives whether that was all. */
  private async addCrowded(crowded: readonly Crowded[], now: number): Promise<boolean> {
    const unknown = crowded.filter(({ digest }) => !this.dues.has(digest)).slice(0, MAX_ASKED);
    await Promise.all(unknown.map((each) => this.ask(each)));
    const kept = new Map<string, number[]>();
    for (const { digest, counts } of crowded) {
      const dues = this.dues.get(digest);
      if (dues) kept.set(digest, dues);
      addTasks(counts, dues ?? [], now);
    }
    this.dues = kept;
    return kept.size === crowded.length;
  }

  private async ask({ id, digest }: Crowded): Promise<void> {
    try {
      const { tasks, beingHandled } = await this.link.call(() => this.instances.taskRoll(id), ASKING_TIMEOUT);
      this.dues.set(digest, duesOf(tasks.filter((task) => !beingHandled.includes(task.id))));
    } catch (error) {
      // With no worker running, the rest of the census is wanted all the more.
      if (!(error instanceof TokenwayError)) throw error;
    }
  }
}
