import { Ban, GitCompareArrows, Pause, Pencil, Play } from 'lucide-react';
import type { ReactNode } from 'react';
import type { InstanceView } from '../../client';
import { isRuleSet } from '../../model/rule-set';
import { api, path, useAction } from '../api';
import { isLive } from '../instances/live';
import { ActionDialog, Button, Opener } from '../ui';
import { effectOf, repair } from './actions';
import { Migrate } from './Migrate';
import { useVariableEdits } from './variables';

/** One that has ended may still have tasks or incidents. */
function isOpen(view: InstanceView): boolean {
  return isLive(view) || view.incidents.length > 0;
}

function Edit({ view, onClose }: { view: InstanceView; onClose(): void }): ReactNode {
  const { fields, changes } = useVariableEdits(view.variables);
  const save = async (): Promise<unknown> => {
    const variables = changes();
    if (Object.keys(variables).length === 0) throw new Error('No variable has been changed or added.');
    return api.patch(path`/instances/${view.id}/variables`, variables, { query: { keepTypes: true } });
  };
  return (
    <ActionDialog
      title="Edit the variables"
      confirm="Save"
      isWide
      act={save}
      done="The variables are set."
      onClose={onClose}
    >
      <p className="muted">
        Only those that you change are set. Numbers and collections keep their Java types.
      </p>
      {fields}
    </ActionDialog>
  );
}

export function VariableRepairs({ view }: { view: InstanceView }): ReactNode {
  return (
    isOpen(view) && (
      <Opener isSmall icon={Pencil} label="Edit" aria-label="Edit the variables">
        {(close) => <Edit view={view} onClose={close} />}
      </Opener>
    )
  );
}

export function InstanceRepairs({ view }: { view: InstanceView }): ReactNode {
  const { id, process, state, suspendedAt } = view;
  const toggle = useAction((action: 'suspend' | 'resume') => repair(id, action), {
    done: (_, action) => (action === 'suspend' ? 'It is suspended.' : 'It goes on.'),
  });
  if (!isOpen(view)) return null;
  return (
    <>
      {state === 'active' && (
        <Button
          icon={suspendedAt ? Play : Pause}
          tone={suspendedAt ? 'primary' : undefined}
          isBusy={toggle.isPending}
          onClick={() => toggle.mutate(suspendedAt ? 'resume' : 'suspend')}
        >
          {suspendedAt ? 'Resume' : 'Suspend'}
        </Button>
      )}
      {state === 'active' && !isRuleSet(process) && (
        <Opener icon={GitCompareArrows} label="Migrate">
          {(close) => <Migrate view={view} onClose={close} />}
        </Opener>
      )}
      <Opener icon={Ban} tone="danger" label="Cancel" aria-label="Cancel this instance">
        {(close) => (
          <ActionDialog
            title={`Cancel ${id}?`}
            confirm="Cancel the instance"
            dismiss="Keep it"
            isDangerous
            act={() => repair(id, 'cancel')}
            done="It is cancelled."
            onClose={close}
          >
            <p>{effectOf('cancel')}</p>
          </ActionDialog>
        )}
      </Opener>
    </>
  );
}
