import { CircleCheck, CircleX, Pause, Play, Zap } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Link, useParams } from 'react-router';
import type { ConditionView, WindowPolicyView } from '../../client';
import { api, path, useAction, useApi } from '../api';
import { useSession } from '../session';
import {
  ActionDialog,
  Alert,
  Button,
  Card,
  Checkbox,
  Details,
  Loaded,
  Opener,
  Page,
  PageHeader,
  Time,
  Value,
} from '../ui';
import { inLocalTime, STATES, WindowBadge } from './labels';
import { Plots } from './Plots';
import { Timeline } from './Timeline';

function Trigger({
  view: { name, policy },
  onClose,
}: {
  view: WindowPolicyView;
  onClose(): void;
}): ReactNode {
  const [force, setForce] = useState(false);
  const hasConditions = policy.conditions.length > 0;
  return (
    <ActionDialog
      title="Open a window now?"
      confirm="Open it"
      act={() => api.post(path`/windows/${name}/trigger`, { force })}
      done="A window has opened."
      onClose={onClose}
    >
      <p>
        It launches {policy.workflow_name} {hasConditions && !force ? 'once the conditions hold' : 'at once'},
        even in a pause.
      </p>
      {hasConditions && (
        <Checkbox label="Ignore the conditions for its first launch" value={force} onChange={setForce} />
      )}
    </ActionDialog>
  );
}

function Actions({ view }: { view: WindowPolicyView }): ReactNode {
  const isPaused = view.state === 'paused';
  const toggle = useAction((action: string) => api.post(path`/windows/${view.name}/${action}`), {
    done: (_, action) => (action === 'pause' ? 'It is paused.' : 'Its windows open again.'),
  });
  return (
    <>
      <Button
        icon={isPaused ? Play : Pause}
        isBusy={toggle.isPending}
        onClick={() => toggle.mutate(isPaused ? 'resume' : 'pause')}
      >
        {isPaused ? 'Resume' : 'Pause'}
      </Button>
      <Opener icon={Zap} label="Trigger">
        {(close) => <Trigger view={view} onClose={close} />}
      </Opener>
    </>
  );
}

function Conditions({ conditions }: { conditions: ConditionView[] }): ReactNode {
  return (
    <Card title="Conditions">
      {conditions.length === 0 && (
        <p className="muted">It has none, and launches as soon as a window opens.</p>
      )}
      {conditions.map(({ sentence, holds, detail }, index) => (
        <div key={index} className="window-condition" data-tone={holds ? 'success' : 'danger'}>
          {holds ? (
            <CircleCheck role="img" aria-label="Holds" />
          ) : (
            <CircleX role="img" aria-label="Does not hold" />
          )}
          <p>
            {sentence}
            <span className="table-note">{inLocalTime(detail)}</span>
          </p>
        </div>
      ))}
    </Card>
  );
}

function Properties({ view: { policy, nextOpening, backlog } }: { view: WindowPolicyView }): ReactNode {
  const again = [policy.loop && 'a success', policy.retry_on_error && 'a failure']
    .filter(Boolean)
    .join(' or ');
  return (
    <Card title="Policy">
      <Details
        items={[
          [
            'Opens',
            <>
              <code>{policy.cron_expression}</code> {policy.timer_type === 'cron' && policy.time_zone}
            </>,
          ],
          ['Next', nextOpening && <Time value={nextOpening} />],
          ['Open for', policy.duration],
          ['Runs again', again !== '' && `${policy.delay} after ${again}`],
          ['Most runs', policy.max_run > 0 && policy.max_run],
          ['One at a time', policy.only_one_running && 'Yes'],
          ['At the close', policy.cancel_on_timeout && 'Cancels a run'],
          [
            'After downtime',
            { skip: 'Makes up none', latest: 'Makes up the last', all: 'Makes up all' }[
              policy.after_downtime
            ],
          ],
          ['To make up', backlog > 0 && backlog],
          ['Task queue', policy.task_queue],
          ['Inputs', policy.inputs && <Value value={policy.inputs} isOpen />],
        ]}
      />
    </Card>
  );
}

export function PolicyPage(): ReactNode {
  const { name = '' } = useParams();
  const { may } = useSession();
  const query = useApi<WindowPolicyView>(
    path`/windows/${name}`,
    {},
    { refetchInterval: ({ state: { data } }) => (data ? 2_000 : false) },
  );
  const now = query.dataUpdatedAt;
  return (
    <Page>
      <Loaded query={query}>
        {(view) => {
          const {
            state,
            reason,
            policy: { workflow_name: workflow, task_queue: queue },
          } = view;
          return (
            <>
              <PageHeader
                title={name}
                subtitle={
                  <>Launches {queue ? workflow : <Link to={path`/processes/${workflow}`}>{workflow}</Link>}</>
                }
                back={{ to: '/windows', label: 'Schedule windows' }}
                badges={<WindowBadge state={state} />}
                actions={may('operate') && <Actions view={view} />}
              />
              <Alert tone={STATES[state][1]}>{inLocalTime(reason)}</Alert>
              <div className="columns">
                <div className="stack">
                  <Plots view={view} now={now} />
                  <Timeline view={view} now={now} />
                </div>
                <div className="stack">
                  <Conditions conditions={view.conditions} />
                  <Properties view={view} />
                </div>
              </div>
            </>
          );
        }}
      </Loaded>
    </Page>
  );
}
