import { GitCommitHorizontal } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Commit, WorkspaceFile } from '../../../workspace/shapes';
import { api, useAction, useApi } from '../../api';
import { Button, Dialog, download, Empty, Loaded, Time } from '../../ui';
import { nameOf, routeOf } from '../workspace';
import type { Draft } from './draft';

export function Conflict({ path, draft }: { path: string; draft: Draft }): ReactNode {
  const others = (
    <>
      <Button onClick={() => download(nameOf(path), draft.text)}>Download mine</Button>
      <Button onClick={() => draft.resolve('theirs')}>Open theirs</Button>
    </>
  );
  return (
    <Dialog
      title="Someone else has changed this file"
      isWide
      confirm="Overwrite theirs"
      isDangerous
      actions={others}
      onSubmit={() => draft.resolve('mine')}
      onClose={() => draft.resolve('neither')}
    >
      <p>It is no longer as it was when you opened it, so your changes have not been saved.</p>
    </Dialog>
  );
}

export function Versions({
  path,
  onOpen,
  onClose,
}: {
  path: string;
  onOpen(text: string): void;
  onClose(): void;
}): ReactNode {
  const commits = useApi<{ items: Commit[] }>(`${routeOf(path)}/history`);
  const open = useAction((commit: string) => api.get<WorkspaceFile>(routeOf(path), { commit }), {
    done: 'That version is in the editor. Save it to make it the latest.',
    showsError: true,
    onDone({ text }) {
      onOpen(text);
      onClose();
    },
  });
  return (
    <Dialog title={`History of ${nameOf(path)}`} isWide onClose={onClose} error={open.error}>
      <Loaded query={commits}>
        {({ items }) =>
          items.length === 0 ? (
            <Empty icon={GitCommitHorizontal} title="It has no commits">
              A file has a history where the workspace is in a git repository.
            </Empty>
          ) : (
            <ul className="design-commits">
              {items.map(({ commit, author, at, message }) => (
                <li key={commit}>
                  <div>
                    <strong>{message}</strong>
                    <p className="muted">
                      {author} · <Time value={at} /> · <code>{commit.slice(0, 7)}</code>
                    </p>
                  </div>
                  <Button isSmall onClick={() => open.mutate(commit)}>
                    Open
                  </Button>
                </li>
              ))}
            </ul>
          )
        }
      </Loaded>
    </Dialog>
  );
}
