import { Ban, Hourglass, RotateCw } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useParams } from 'react-router';
import type { ExecutorAttempt, ExecutorJob } from '../../client';
import { api, path, useApi } from '../api';
import { InstanceLink } from '../instances/labels';
import { DueField } from '../repairs/fields';
import { useVariableEdits } from '../repairs/variables';
import { useSession } from '../session';
import {
  ActionDialog,
  Card,
  Details,
  Empty,
  formatDuration,
  Loaded,
  Opener,
  Page,
  PageHeader,
  Table,
  Time,
  Value,
  Values,
  type Column,
} from '../ui';
import { JobBadge } from './labels';

function outcomeOf(
  { number, error, endedAt }: ExecutorAttempt,
  { state, attemptCount }: ExecutorJob,
): ReactNode {
  if (error)
    return (
      <>
        <Value value={error.message} />
        {error.type && <span className="table-note">{error.type}</span>}
      </>
    );
  if (number === attemptCount && state === 'done') return 'Succeeded';
  return endedAt === null && number === attemptCount && state === 'running' ? 'Running' : 'Interrupted';
}

function Attempts({ job }: { job: ExecutorJob }): ReactNode {
  const columns: Column<ExecutorAttempt>[] = [
    { header: 'Attempt', cell: ({ number }) => <strong>#{number}</strong> },
    { header: 'Outcome', cell: (attempt) => outcomeOf(attempt, job) },
    { header: 'Started', cell: ({ startedAt }) => <Time value={startedAt} /> },
    {
      header: 'Took',
      align: 'end',
      cell: ({ startedAt, endedAt }) =>
        endedAt && <time>{formatDuration(Date.parse(endedAt) - Date.parse(startedAt))}</time>,
    },
  ];
  return (
    <Card title="Attempts" isFlush>
      <Table
        label="Attempts"
        columns={columns}
        rows={job.attempts.toReversed()}
        keyOf={({ number }) => number}
        empty={<Empty icon={Hourglass} title="It has not been tried" />}
      />
    </Card>
  );
}

function Requeue({ job, onClose }: { job: ExecutorJob; onClose(): void }): ReactNode {
  const [due, setDue] = useState('');
  const { fields, changes } = useVariableEdits(job.data);
  const requeue = async (): Promise<unknown> =>
    api.post(path`/executor/jobs/${job.id}/requeue`, { due: due.trim() || undefined, data: changes() });
  return (
    <ActionDialog
      title="Requeue this job"
      confirm="Requeue"
      act={requeue}
      done="It has a new turn."
      onClose={onClose}
    >
      <p className="muted">It gets a new turn, with all its retries.</p>
      <DueField example="2h" value={due} onChange={setDue} />
      <h3>Data</h3>
      {fields}
    </ActionDialog>
  );
}

function Actions({ job }: { job: ExecutorJob }): ReactNode {
  const { id, state, instance } = job;
  return (
    <>
      {state !== 'running' && (
        <Opener icon={RotateCw} label="Requeue">
          {(close) => <Requeue job={job} onClose={close} />}
        </Opener>
      )}
      {state !== 'cancelled' && (
        <Opener icon={Ban} tone="danger" label="Cancel">
          {(close) => (
            <ActionDialog
              title="Cancel this job?"
              confirm="Cancel the job"
              dismiss="Keep it"
              isDangerous
              act={() => api.post(path`/executor/jobs/${id}/cancel`)}
              done="It is cancelled."
              onClose={close}
            >
              <p>
                A command that is running is interrupted.{' '}
                {instance && 'An instance that waits for it gets an incident. '}
                It can be requeued for seven days.
              </p>
            </ActionDialog>
          )}
        </Opener>
      )}
    </>
  );
}

export function JobPage(): ReactNode {
  const { id = '' } = useParams();
  const { may } = useSession();
  const query = useApi<ExecutorJob>(
    path`/executor/jobs/${id}`,
    {},
    { refetchInterval: ({ state: { data } }) => (data && data.state !== 'done' ? 2_000 : false) },
  );
  return (
    <Page>
      <Loaded query={query}>
        {(job) => (
          <>
            <PageHeader
              title={job.command}
              subtitle={id}
              back={{ to: '/jobs', label: 'Jobs' }}
              badges={<JobBadge state={job.state} />}
              actions={may('operate') && job.state !== 'done' && <Actions job={job} />}
            />
            <div className="columns">
              <Attempts job={job} />
              <div className="stack">
                <Card title="Details">
                  <Details
                    items={[
                      ['Created', <Time value={job.createdAt} />],
                      ['Due', job.due && <Time value={job.due} />],
                      ['Retries left', job.state !== 'done' && job.retriesLeft],
                      ['Instance', job.instance && <InstanceLink id={job.instance} />],
                      ['Business key', job.businessKey],
                    ]}
                  />
                </Card>
                {Object.entries({ Data: job.data, Results: job.results ?? {} }).map(
                  ([title, values]) =>
                    Object.keys(values).length > 0 && (
                      <Card key={title} title={title}>
                        <Values values={values} />
                      </Card>
                    ),
                )}
              </div>
            </div>
          </>
        )}
      </Loaded>
    </Page>
  );
}
