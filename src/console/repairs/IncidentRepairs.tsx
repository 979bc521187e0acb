import { RotateCw, SkipForward } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { IncidentView, InstanceView } from '../../client';
import { useAction } from '../api';
import { ActionDialog, Button, Opener, SelectField, toast } from '../ui';
import { effectOf, repair } from './actions';
import { labelOf, usePicture } from './fields';

interface Props {
  incident: IncidentView;
  view: InstanceView;
}

function Skip({ incident: { instance, id, node }, view, onClose }: Props & { onClose(): void }): ReactNode {
  const [transition, setTransition] = useState('');
  // One in a called process is on another diagram.
  const { flows = [], nodes } =
    usePicture(instance === view.id ? view.process : undefined, view.version) ?? {};
  const ways = flows
    .filter(({ from }) => from === node)
    .map(({ flow, name, to }) => ({
      // A flow with no id of its own is drawn under one that is made from its node's.
      value: flow && !flow.startsWith(`${node}.`) ? flow : name || (nodes?.get(to)?.title ?? to),
      label: `${name ? `By “${name}” to` : 'To'} ${labelOf(nodes, to)}`,
    }));
  return (
    <ActionDialog
      title="Skip what has failed?"
      confirm="Skip"
      isDangerous
      act={() => repair(instance, 'skip', { incident: id, transition: transition || undefined })}
      done="Skipped."
      onClose={onClose}
    >
      <p>{effectOf('skip')}</p>
      {ways.length > 0 && (
        <SelectField
          label="Go on"
          options={[{ value: '', label: 'From where it failed' }, ...ways]}
          value={transition}
          onChange={setTransition}
        />
      )}
    </ActionDialog>
  );
}

export function IncidentRepairs({ incident, view }: Props): ReactNode {
  const { instance, id, node, token } = incident;
  const retry = useAction(() => repair(instance, 'retry', { incident: id }), {
    onDone({ incidents, running, suspendedAt }) {
      const again = incidents.find(
        (each) => each.instance === instance && each.node === node && each.token === token,
      );
      if (again) toast(`It has failed again. ${again.message.slice(0, 200)}`, 'danger');
      else if (suspendedAt) toast('It will be tried again when the instance is resumed.');
      else toast(running.length > 0 ? 'It is being tried again.' : 'The incident is resolved.');
    },
  });
  return (
    <span className="row repair-buttons">
      <Button isSmall icon={RotateCw} isBusy={retry.isPending} onClick={() => retry.mutate()}>
        Retry
      </Button>
      <Opener isSmall icon={SkipForward} label="Skip">
        {(close) => <Skip incident={incident} view={view} onClose={close} />}
      </Opener>
    </span>
  );
}
