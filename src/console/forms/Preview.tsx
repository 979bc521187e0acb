import { useState, type ReactNode } from 'react';
import type { DeployedProcess } from '../../client';
import { withDetails, withLabel } from '../../forms/details';
import type { Form, FormView } from '../../forms/form';
import { path, useApi } from '../api';
import { useSession } from '../session';
import { Badge, Card } from '../ui';
import { FormSheet } from './FormSheet';

/** What the deployed process says of the form's fields and buttons. Nothing, until it is deployed. */
function useGenerated({ process, task }: Form): Form | undefined {
  const { may } = useSession();
  const deployed = useApi<{ items: DeployedProcess[] }>('/processes').data?.items ?? [];
  const enabled = may('read', process) && deployed.some((each) => each.process === process);
  const generated = useApi<{ items: Form[] }>(path`/processes/${process}/generated-forms`, {}, { enabled });
  return generated.data?.items.find((each) => each.task === task);
}

/** The form as people will get it. Its buttons only show what they would send. */
export function Preview({ form }: { form: Form }): ReactNode {
  const [sent, setSent] = useState<{ form: Form; body: object }>();
  const isStart = form.task === undefined;
  const generated = useGenerated(form);
  const buttons = form.buttons?.length ? form.buttons : (generated?.buttons ?? [{}]);
  const view: FormView = {
    ...{ process: form.process, version: 0, file: null, values: {}, held: [], isOpen: false },
    title: form.title ?? null,
    description: form.description ?? null,
    fields: withDetails(form.fields, generated?.fields ?? [], {}),
    buttons: buttons.map((button) => withLabel(button, isStart)),
  };
  // What was typed for a field of one type makes no sense for another.
  const shape = JSON.stringify(view.fields, ['name', 'type', 'options', 'value', 'default', 'fields']);
  return (
    <section className="stack" aria-label="Preview">
      <Card title={form.title || form.task || 'Start'} actions={<Badge tone="info">Preview</Badge>}>
        <FormSheet
          key={shape}
          form={view}
          isPreview
          onSubmit={(values, { transition }) =>
            setSent({ form, body: { transition, [isStart ? 'variables' : 'results']: values } })
          }
        />
      </Card>
      {sent?.form === form && (
        <Card title="It would send">
          <pre className="prose" role="status">
            {JSON.stringify(sent.body, null, 2)}
          </pre>
        </Card>
      )}
    </section>
  );
}
