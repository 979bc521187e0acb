import { WandSparkles } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { DeployedProcess } from '../../client';
import type { Form } from '../../forms/form';
import { path, useApi } from '../api';
import { Alert, Button, Dialog, SelectField } from '../ui';

interface Props {
  form: Form;
  onChange(form: Form): void;
}

function Choose({ form, onChange, onClose }: Props & { onClose(): void }): ReactNode {
  const [wanted, setWanted] = useState({ process: form.process, task: form.task ?? '' });
  const deployed = useApi<{ items: DeployedProcess[] }>('/processes');
  const names = deployed.data?.items.map(({ process }) => process) ?? [];
  const process = names.includes(wanted.process) ? wanted.process : names[0];
  const generated = useApi<{ items: Form[] }>(
    path`/processes/${process ?? ''}/generated-forms`,
    {},
    { enabled: process !== undefined },
  );
  const forms = generated.data?.items ?? [];
  const chosen = forms.find(({ task = '' }) => task === wanted.task) ?? forms[0];
  const take = (): void => {
    if (!chosen) return;
    onChange({ ...form, task: undefined, buttons: undefined, ...chosen });
    onClose();
  };
  return (
    <Dialog
      title="Generate from a process"
      confirm="Generate"
      onSubmit={take}
      onClose={onClose}
      error={deployed.error ?? generated.error}
    >
      {deployed.data && names.length === 0 && <Alert tone="info">Deploy the process first.</Alert>}
      <SelectField
        label="Process"
        options={names.map((value) => ({ value, label: value }))}
        value={process ?? ''}
        onChange={(next) => setWanted({ process: next, task: '' })}
      />
      <SelectField
        label="For"
        hint={form.fields.length > 0 && 'It replaces the present fields and buttons.'}
        options={forms.map(({ task }) => ({ value: task ?? '', label: task ?? 'Its start' }))}
        value={chosen?.task ?? ''}
        onChange={(task) => setWanted({ process: process ?? '', task })}
      />
    </Dialog>
  );
}

/** Begins with the form that a deployed process would get. */
export function Generate(props: Props): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <div>
      <Button isSmall icon={WandSparkles} onClick={() => setOpen(true)}>
        Generate from a process
      </Button>
      {isOpen && <Choose {...props} onClose={() => setOpen(false)} />}
    </div>
  );
}
