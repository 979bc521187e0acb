import { useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import type { WorkspaceChange, WorkspaceEntry } from '../../../workspace/shapes';
import { api, useAction } from '../../api';
import { Dialog, SelectField, TextField } from '../../ui';
import {
  announce,
  FILES,
  folderOf,
  KINDS,
  linkToEditor,
  linkToFolder,
  nameOf,
  routeOf,
  within,
} from '../workspace';
import { idFor, TEMPLATES, type NewKind } from './templates';

export function Create({
  folder,
  isFolder,
  onClose,
}: {
  folder: string;
  isFolder: boolean;
  onClose(): void;
}): ReactNode {
  const navigate = useNavigate();
  const [kind, setKind] = useState<NewKind>('bpmn');
  const [name, setName] = useState('');
  const { suffix, text } = TEMPLATES[kind];
  const stem = name.trim().endsWith(suffix) ? name.trim().slice(0, -suffix.length) : name.trim();
  const path = within(folder, isFolder ? name.trim() : stem + suffix);
  const create = useAction(
    () =>
      isFolder
        ? api.post<WorkspaceChange>('/workspace/folders', { path })
        : api.post<WorkspaceChange>(FILES, { path, text: text(idFor(nameOf(stem))) }),
    {
      showsError: true,
      onDone(change) {
        if (change.warning) announce('Created', change);
        onClose();
        void navigate(isFolder ? linkToFolder(path) : linkToEditor(path));
      },
    },
  );
  const kinds = (Object.keys(TEMPLATES) as NewKind[]).map((value) => ({ value, label: KINDS[value].label }));
  return (
    <Dialog
      title={isFolder ? 'New folder' : 'New file'}
      confirm="Create"
      onClose={onClose}
      onSubmit={() => create.mutate()}
      isBusy={create.isPending}
      error={create.error}
    >
      <TextField
        label="Name"
        required
        autoComplete="off"
        value={name}
        onChange={setName}
        hint={stem && `It will be ${path}.`}
      />
      {!isFolder && <SelectField<NewKind> label="Kind" value={kind} onChange={setKind} options={kinds} />}
    </Dialog>
  );
}

export type Verb = 'copy' | 'move' | 'delete';

interface Props {
  entry: WorkspaceEntry;
  onClose(): void;
}

export function Relocate({ entry, verb, onClose }: Props & { verb: 'copy' | 'move' }): ReactNode {
  const navigate = useNavigate();
  const isCopy = verb === 'copy';
  const [to, setTo] = useState(
    isCopy ? within(folderOf(entry.path), nameOf(entry.path).replace(/\.|$/, '-copy$&')) : entry.path,
  );
  const relocate = useAction(
    () => api.post<WorkspaceChange>(`${routeOf(entry.path)}/${verb}`, { to: to.trim() }),
    {
      showsError: true,
      onDone(change) {
        announce(isCopy ? 'Copied' : 'Moved', change);
        onClose();
        void navigate(
          entry.kind === 'folder'
            ? linkToFolder(change.path)
            : linkToFolder(folderOf(change.path), change.path),
        );
      },
    },
  );
  const hint =
    isCopy && entry.kind !== 'folder'
      ? 'The copy has the same process id or package, until you change that.'
      : 'Folders that are missing are made.';
  return (
    <Dialog
      title={`${isCopy ? 'Copy' : 'Move or rename'} ${nameOf(entry.path)}`}
      confirm={isCopy ? 'Copy' : 'Move'}
      onClose={onClose}
      onSubmit={() => relocate.mutate()}
      isBusy={relocate.isPending}
      error={relocate.error}
    >
      <TextField label="New path" required autoComplete="off" value={to} onChange={setTo} hint={hint} />
    </Dialog>
  );
}

export function Delete({ entry, onClose }: Props): ReactNode {
  const navigate = useNavigate();
  const remove = useAction(() => api.delete<WorkspaceChange>(routeOf(entry.path)), {
    showsError: true,
    onDone(change) {
      announce('Deleted', change);
      onClose();
      void navigate(linkToFolder(folderOf(entry.path)), { replace: true });
    },
  });
  return (
    <Dialog
      title={`Delete ${nameOf(entry.path)}?`}
      confirm="Delete"
      isDangerous
      onClose={onClose}
      onSubmit={() => remove.mutate()}
      isBusy={remove.isPending}
      error={remove.error}
    >
      <p>
        {entry.kind === 'folder' ? 'The folder is deleted with all that is in it.' : 'The file is deleted.'}{' '}
        What has been deployed stays so.
      </p>
    </Dialog>
  );
}
