import { Copy, FolderInput, Pencil, Rocket, Trash2 } from 'lucide-react';
import { lazy, Suspense, useState, type ReactNode } from 'react';
import type { Deployment } from '../../../client';
import type { WorkspaceEntry, WorkspaceFile } from '../../../workspace/shapes';
import { api, useAction, useApi } from '../../api';
import { IconButton, LinkButton, Loaded, Loading } from '../../ui';
import { summaryOf } from '../editor/deploying';
import { Verdict } from '../editor/Verdict';
import { Outline, Picture, useCheck } from '../Preview';
import { isProcess, KINDS, linkToEditor, nameOf, routeOf } from '../workspace';
import { Delete, Relocate, type Verb } from './dialogs';

const CodeEditor = lazy(async () => ({ default: (await import('../../code')).CodeEditor }));

export function EntryActions({ entry }: { entry: WorkspaceEntry }): ReactNode {
  const [verb, setVerb] = useState<Verb>();
  const deploy = useAction(() => api.post<Deployment>(`${routeOf(entry.path)}/deploy`), { done: summaryOf });
  const [what, close] = [entry.kind === 'folder' ? 'the folder' : 'the file', (): void => setVerb(undefined)];
  return (
    <div className="design-entry-actions">
      {entry.kind !== 'work-definitions' && (
        <IconButton
          icon={Rocket}
          label={`Deploy ${what}`}
          isBusy={deploy.isPending}
          onClick={() => deploy.mutate()}
        />
      )}
      <IconButton icon={Copy} label={`Copy ${what}`} onClick={() => setVerb('copy')} />
      <IconButton icon={FolderInput} label={`Move or rename ${what}`} onClick={() => setVerb('move')} />
      <IconButton icon={Trash2} label={`Delete ${what}`} onClick={() => setVerb('delete')} />
      {verb === 'delete' ? (
        <Delete entry={entry} onClose={close} />
      ) : (
        verb && <Relocate entry={entry} verb={verb} onClose={close} />
      )}
    </div>
  );
}

function Content({ file: { path, kind, text } }: { file: WorkspaceFile }): ReactNode {
  const checked = useCheck(path, text).data;
  return (
    <>
      <div className="design-preview">
        {isProcess(kind) ? (
          <Picture file={path} text={text} />
        ) : kind === 'rules' ? (
          <Outline checked={checked} />
        ) : (
          <Suspense fallback={<Loading />}>
            <CodeEditor label={nameOf(path)} language={KINDS[kind].language} value={text} />
          </Suspense>
        )}
      </div>
      <footer className="design-status">
        <Verdict diagnostics={checked?.diagnostics} />
        <span className="muted">{KINDS[kind].label}</span>
      </footer>
    </>
  );
}

export function Details({ entry }: { entry: WorkspaceEntry }): ReactNode {
  const file = useApi<WorkspaceFile>(routeOf(entry.path));
  return (
    <section className="card design-details" aria-label="Preview">
      <header className="card-header">
        <h2>{nameOf(entry.path)}</h2>
        <div className="row">
          <EntryActions entry={entry} />
          <LinkButton to={linkToEditor(entry.path)} icon={Pencil} isSmall>
            Edit
          </LinkButton>
        </div>
      </header>
      <Loaded query={file}>{(read) => <Content file={read} />}</Loaded>
    </section>
  );
}
