import { workflowTypeOf, type InstanceMemo } from '../../workflows/contract';
import { HAS_INCIDENT, INDEX_KEY, STATE_KEY } from '../../workflows/search-index';
import type { Status } from '../engine/state';
import type { Link } from './link';
import type { Page, Paging } from './paging';
import { literal, pageOfRuns, RUNNING, type ListedRun } from './visibility';

export interface InstanceFilter extends Paging {
  process?: string;
  state?: Status;
  /** Only those with an open incident. */
  incidents?: boolean;
}

export interface InstanceSummary {
  id: string;
  process: string;
  version: number;
  state: Status;
  key: string | null;
  startedAt: string;
  /** At most ten of the nodes. */
  waiting: string[];
  incidents: number;
}

const STATE_CONDITIONS: Record<Status, string> = {
  active: `${STATE_KEY.name} = 'active' AND ${RUNNING}`,
  completed: `${STATE_KEY.name} = 'completed'`,
  aborted: `(${STATE_KEY.name} = 'aborted' OR (${STATE_KEY.name} = 'active' AND ExecutionStatus != 'Running'))`,
};

export async function listInstances(link: Link, filter: InstanceFilter): Promise<Page<InstanceSummary>> {
  const { process, state, incidents } = filter;
  const conditions = [
    ...(process === undefined ? [] : [`WorkflowType = ${literal(workflowTypeOf(process))}`]),
    state ? STATE_CONDITIONS[state] : `${STATE_KEY.name} IS NOT NULL`,
    // A run that has continued as new keeps its row.
    incidents
      ? `${INDEX_KEY.name} = '${HAS_INCIDENT}' AND ${RUNNING}`
      : `ExecutionStatus != 'ContinuedAsNew'`,
  ];
  const { runs, next } = await pageOfRuns(link, conditions, filter);
  return { items: runs.map(summaryOf), next };
}

function summaryOf({ id, state = 'active', startedAt, isOpen, ...run }: ListedRun): InstanceSummary {
  const memo = run.memo as unknown as InstanceMemo;
  return {
    id,
    process: memo.process,
    version: memo.version,
    state: state === 'active' && !isOpen ? 'aborted' : state,
    key: memo.key ?? null,
    startedAt: memo.startedAt ?? startedAt,
    waiting: (isOpen && memo.waiting) || [],
    incidents: (isOpen && memo.incidents) || 0,
  };
}
