import { CircleAlert, CircleCheckBig } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useParams } from 'react-router';
import type { InstanceView } from '../../client';
import { isFor } from '../../engine/instance-view';
import type { FormView } from '../../forms/form';
import type { JsonObject } from '../../model/json';
import { api, path, useAction, useApi } from '../api';
import { FormSheet } from '../forms/FormSheet';
import { useSession } from '../session';
import { titleOf } from '../tasks/labels';
import { Button, Card, Empty, LinkButton, Loaded, Page, PageHeader } from '../ui';

function Started({ instance, again }: { instance: InstanceView; again(): void }): ReactNode {
  const { actor, groups, may } = useSession();
  const { id, state, tasks, incidents } = instance;
  const next = tasks.find(
    (task) => !task.isBeingHandled && (actor === null || isFor(task, { actor, groups })),
  );
  const [incident] = incidents;
  const actions = (
    <div className="row start-next">
      {next && (
        <LinkButton tone="primary" to={path`/tasks/${next.id}`}>
          Open “{titleOf(next)}”
        </LinkButton>
      )}
      {may('read', instance.process) && <LinkButton to={path`/instances/${id}`}>Watch it</LinkButton>}
      <Button onClick={again}>Start another</Button>
    </div>
  );
  return (
    <div role="status" tabIndex={-1} ref={focus} className="start-outcome">
      <Empty
        icon={incident ? CircleAlert : CircleCheckBig}
        tone={incident ? 'warning' : 'success'}
        title="It has started"
        action={actions}
      >
        The instance <strong>{id}</strong>{' '}
        {incident
          ? `has stopped at an incident: ${incident.message}`
          : state === 'active'
            ? 'is under way.'
            : `has already ${state === 'completed' ? 'completed' : 'been aborted'}.`}
      </Empty>
    </div>
  );
}

/** The button that had the focus has gone. */
function focus(element: HTMLElement | null): void {
  element?.focus();
}

/** Pressing the button again, after an answer was lost, starts no second instance. */
function newKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-');
}

function StartForm({ form }: { form: FormView }): ReactNode {
  const [key, setKey] = useState(newKey);
  const { process, version } = form;
  const start = useAction(
    (given: { variables: JsonObject; transition?: string }) =>
      api.post<InstanceView>(
        '/instances',
        { process, version, ...given },
        { headers: { 'Idempotency-Key': key } },
      ),
    { showsError: true, onDone: () => setKey(newKey()) },
  );
  if (start.data) return <Started instance={start.data} again={start.reset} />;
  return (
    <FormSheet
      form={form}
      isBusy={start.isPending}
      error={start.error}
      onSubmit={(variables, { transition }) => start.mutate({ variables, transition })}
    />
  );
}

export function StartPage(): ReactNode {
  const { process = '' } = useParams();
  const form = useApi<FormView>(path`/processes/${process}/form`, {}, { refetchOnWindowFocus: false });
  const { title, version } = form.data ?? {};
  return (
    <Page>
      <div className="stack start-page">
        <PageHeader
          title={title ?? process}
          subtitle={version && `${title ? `${process}, version` : 'Version'} ${version}`}
          back={{ to: '/start', label: 'Start a process' }}
        />
        <Card>
          <Loaded query={form}>{(data) => <StartForm key={process} form={data} />}</Loaded>
        </Card>
      </div>
    </Page>
  );
}
