import { CircleCheckBig } from 'lucide-react';
import type { ReactNode } from 'react';
import { useNavigate, useParams } from 'react-router';
import type { TaskView } from '../../client';
import type { FormView } from '../../forms/form';
import type { JsonObject } from '../../model/json';
import { api, hasStatus, path, useAction, useApi } from '../api';
import { FormSheet } from '../forms/FormSheet';
import { InstanceLink } from '../instances/labels';
import { ProcessLink } from '../processes/labels';
import { useSession } from '../session';
import { Card, Details, Empty, LinkButton, Loaded, Page, PageHeader, Time } from '../ui';
import { Comments } from './Comments';
import { Due, Owner, Priority, StateBadge, titleOf } from './labels';
import { rightsTo } from './rights';
import { TaskActions } from './TaskActions';
import { inboxPath } from './way-back';

function obstacleTo({ state, actor }: TaskView): string {
  if (state === 'suspended') return 'This task is suspended.';
  return actor ? `This task is with ${actor}.` : 'This task is not for you to complete.';
}

function TaskForm({ task, obstacle }: { task: TaskView; obstacle: string | undefined }): ReactNode {
  const navigate = useNavigate();
  const form = useApi<FormView>(path`/tasks/${task.id}/form`, {}, { refetchOnWindowFocus: false });
  const complete = useAction(
    (body: { results: JsonObject; transition?: string }) => api.post(path`/tasks/${task.id}/complete`, body),
    { done: `“${titleOf(task)}” is completed.`, onDone: () => void navigate(inboxPath()), showsError: true },
  );
  const save = useAction((results: JsonObject) => api.post(path`/tasks/${task.id}/save`, { results }), {
    done: 'The draft is saved.',
  });
  const { data } = form;
  return (
    <Card title={data?.title ?? undefined}>
      {task.description && <p className="prose task-description">{task.description}</p>}
      {data ? (
        <FormSheet
          form={data}
          obstacle={obstacle}
          holders={[path`/tasks/${task.id}`, path`/instances/${task.instance}`]}
          isBusy={complete.isPending || save.isPending}
          error={complete.error}
          onSubmit={(results, { transition }) => complete.mutate({ results, transition })}
          onSave={(results) => save.mutate(results)}
        />
      ) : (
        <Loaded query={form}>{() => null}</Loaded>
      )}
    </Card>
  );
}

/** `gone` says why it can no longer be read. It stays on the page even so, with what has been typed. */
function OpenTask({ task, gone }: { task: TaskView; gone: string | undefined }): ReactNode {
  const session = useSession();
  const rights = rightsTo(task, session);
  return (
    <>
      <PageHeader
        title={titleOf(task)}
        back={{ to: inboxPath(), label: 'Tasks' }}
        badges={!gone && <StateBadge state={task.state} />}
        actions={!gone && <TaskActions task={task} />}
      />
      <div className="columns">
        <TaskForm task={task} obstacle={gone ?? (rights.perform ? undefined : obstacleTo(task))} />
        <div className="stack">
          <Card title="Details">
            <Details
              items={[
                ['With', <Owner task={task} />],
                ['Priority', <Priority priority={task.priority} />],
                ['Due', task.due && <Due due={task.due} />],
                ['Created', <Time value={task.createdAt} />],
                ['Started', task.startedAt && <Time value={task.startedAt} />],
                ['Swimlane', task.swimlane],
                ['Process', <ProcessLink process={task.process} />],
                [
                  'Instance',
                  session.may('read', task.process) ? <InstanceLink id={task.instance} /> : task.instance,
                ],
              ]}
            />
          </Card>
          <Comments task={task} mayAdd={rights.comment && !gone} />
        </div>
      </div>
    </>
  );
}

export function TaskPage(): ReactNode {
  const { id = '' } = useParams();
  const task = useApi<TaskView>(
    path`/tasks/${id}`,
    {},
    {
      refetchInterval: ({ state }) => !hasStatus(state.error, 404) && 5_000,
      gcTime: 0,
    },
  );
  const isClosed = hasStatus(task.error, 404);
  const gone = isClosed
    ? 'This task is no longer open.'
    : hasStatus(task.error, 403)
      ? 'This task is no longer yours.'
      : undefined;
  return (
    <Page>
      {isClosed && !task.data ? (
        <Empty
          icon={CircleCheckBig}
          title="This task is not open"
          action={<LinkButton to="/tasks">Go to the tasks</LinkButton>}
        >
          It may have been completed, or withdrawn.
        </Empty>
      ) : (
        <Loaded query={gone && task.data ? { ...task, error: null } : task}>
          {(data) => <OpenTask key={id} task={data} gone={gone} />}
        </Loaded>
      )}
    </Page>
  );
}
