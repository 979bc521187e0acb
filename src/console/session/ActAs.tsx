import { useState, type ReactNode } from 'react';
import { Button, Dialog, TextField } from '../ui';
import { become, useSession } from './session';

/** On a gateway with no authentication, the caller is whoever they say. */
export function ActAs({ onClose }: { onClose(): void }): ReactNode {
  const session = useSession();
  const [actor, setActor] = useState(session.actor ?? '');
  const [groups, setGroups] = useState(session.groups.join(', '));
  const act = (name?: string): void => {
    onClose();
    const names = groups.split(',').flatMap((group) => group.trim() || []);
    void become(name ? { actor: name, groups: names } : undefined);
  };
  return (
    <Dialog
      title="Act as a user"
      onClose={onClose}
      onSubmit={() => act(actor.trim())}
      confirm="Act as this user"
      actions={session.actor !== null && <Button onClick={() => act()}>Be the administrator</Button>}
    >
      <p className="muted">No identity is configured, so you can be anybody. It holds for this tab.</p>
      <TextField
        label="User"
        value={actor}
        onChange={setActor}
        maxLength={200}
        autoCapitalize="none"
        required
      />
      <TextField
        label="Groups"
        hint="With commas between them."
        value={groups}
        onChange={setGroups}
        maxLength={1000}
        autoCapitalize="none"
      />
    </Dialog>
  );
}
