import type { ReactNode } from 'react';
import type { TaskSummary } from '../../client';
import { api, path, useAction } from '../api';
import { useSession } from '../session';
import { Button, Table, Time, type Column } from '../ui';
import { Due, Owner, Priority, StateBadge, titleOf } from './labels';
import { rightsTo } from './rights';

function Claim({ task }: { task: TaskSummary }): ReactNode {
  const session = useSession();
  const claim = useAction(() => api.post(path`/tasks/${task.id}/claim`), {
    done: `“${titleOf(task)}” is yours.`,
  });
  return (
    rightsTo(task, session).claim && (
      <Button
        isSmall
        isBusy={claim.isPending}
        aria-label={`Claim ${titleOf(task)}`}
        onClick={() => claim.mutate()}
      >
        Claim
      </Button>
    )
  );
}

const COLUMNS: Column<TaskSummary>[] = [
  {
    header: 'Task',
    cell: (task) => (
      <>
        {titleOf(task)}
        <span className="task-origin">
          {task.instance.startsWith(task.process) ? task.instance : `${task.process} · ${task.instance}`}
        </span>
      </>
    ),
  },
  { header: 'State', cell: ({ state }) => <StateBadge state={state} /> },
  { header: 'With', cell: (task) => <Owner task={task} /> },
  { header: 'Priority', cell: ({ priority }) => <Priority priority={priority} />, isMinor: true },
  { header: 'Due', cell: ({ due }) => due && <Due due={due} /> },
  { header: 'Created', cell: ({ createdAt }) => <Time value={createdAt} />, isMinor: true },
  { header: 'Actions', hidesHeader: true, align: 'end', cell: (task) => <Claim task={task} /> },
];

export function TaskTable({ tasks, empty }: { tasks: TaskSummary[]; empty: ReactNode }): ReactNode {
  return (
    <Table
      label="Tasks"
      columns={COLUMNS}
      rows={tasks}
      keyOf={({ id }) => id}
      linkOf={({ id }) => path`/tasks/${id}`}
      empty={empty}
    />
  );
}
