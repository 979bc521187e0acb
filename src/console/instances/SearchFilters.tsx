import { ListFilter, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import type { DeployedVersion, Page } from '../../client';
import { api, hasStatus, path, useAction, useApi } from '../api';
import { ProcessFilter } from '../processes/ProcessFilter';
import { NodeField } from '../repairs/fields';
import { Button, Checkbox, Form, SelectField, TextField } from '../ui';
import type { Nodes } from './labels';
import { NO_FILTERS, type Filters } from './search';

interface Props {
  filters: Filters;
  nodes: Nodes | undefined;
  onChange(changes: Partial<Filters>): void;
}

/** An id leads to its instance. Anything else is taken for a business key. */
function Search({ filters: { key }, onChange }: Props): ReactNode {
  const navigate = useNavigate();
  const [typed, setTyped] = useState(key);
  const find = useAction(async (text: string) => {
    const route = path`/instances/${text}`;
    const exists =
      /[^.]/.test(text) &&
      (await api.get(route).then(
        () => true,
        (error: unknown) => (hasStatus(error, 400, 403, 404) ? false : Promise.reject(error)),
      ));
    if (exists) await navigate(route);
    else onChange({ key: text });
  });
  return (
    <Form className="instance-search" role="search" onSubmit={() => find.mutate(typed.trim())}>
      <TextField
        type="search"
        label="Id or business key"
        placeholder="Id or business key"
        hidesLabel
        autoCapitalize="none"
        value={typed}
        onChange={(text) => {
          setTyped(text);
          if (text === '' && key !== '') onChange({ key: '' });
        }}
      />
    </Form>
  );
}

function Further({ filters, nodes, onChange }: Props): ReactNode {
  const { process } = filters;
  const versions =
    useApi<Page<DeployedVersion>>(
      path`/processes/${process}/versions`,
      { limit: 1_000 },
      { enabled: process !== '' },
    ).data?.items ?? [];
  const numbers = [...new Set(['', ...versions.map(({ version }) => String(version)), filters.version])];
  const field = (name: keyof Filters): { value: string; onChange(value: string): void } => ({
    value: filters[name],
    onChange: (value) => onChange({ [name]: value }),
  });
  return (
    <div className="toolbar instance-further">
      {process !== '' && (
        <>
          <SelectField
            label="Version"
            options={numbers.map((value) => ({ value, label: value || 'Any' }))}
            {...field('version')}
          />
          <NodeField label="At the node" none="Any" nodes={nodes} {...field('node')} />
        </>
      )}
      <TextField type="date" label="Started from" {...field('from')} />
      <TextField type="date" label="Started until" {...field('to')} />
      <Checkbox
        label="Only suspended"
        value={filters.suspended !== ''}
        onChange={(isOn) => onChange({ suspended: isOn ? 'true' : '' })}
      />
    </div>
  );
}

export function SearchFilters(props: Props & { children: ReactNode }): ReactNode {
  const { filters, onChange, children } = props;
  const { process, key, cause, ...further } = filters;
  const count = Object.values(further).filter(Boolean).length;
  const [isOpen, setOpen] = useState(count > 0);
  return (
    <>
      <div className="toolbar">
        <Search key={key} {...props} />
        <ProcessFilter
          value={process}
          onChange={(chosen) => onChange({ process: chosen, version: '', node: '', cause: '' })}
        />
        <Button icon={ListFilter} aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          Filters{count > 0 && ` (${count})`}
        </Button>
        {cause !== '' && (
          <Button icon={X} onClick={() => onChange({ cause: '' })}>
            Only the cause {cause}
          </Button>
        )}
        {(count > 0 || key !== '') && (
          <Button tone="quiet" onClick={() => onChange(NO_FILTERS)}>
            Clear
          </Button>
        )}
        {children}
      </div>
      {isOpen && <Further {...props} />}
    </>
  );
}
