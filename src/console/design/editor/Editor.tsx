import './editor.css';
import { useQuery } from '@tanstack/react-query';
import { ChevronLeft, CirclePlay, History, Rocket } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { WorkspaceFile } from '../../../workspace/shapes';
import { api, path as link } from '../../api';
import { useSession } from '../../session';
import {
  Badge,
  Button,
  ErrorState,
  IconButton,
  LinkButton,
  Loading,
  Tabs,
  Unsaved,
  useTitle,
} from '../../ui';
import { folderOf, linkToFolder, nameOf, routeOf } from '../workspace';
import { Conflict, Versions } from './dialogs';
import { useDraft } from './draft';
import { report, useHost } from './host';
import { Surface } from './Surface';

const VIEWS = [
  { id: 'drawing', label: 'Drawing' },
  { id: 'text', label: 'XML' },
] as const;

function Editor({ file, isEmbedded }: { file: WorkspaceFile; isEmbedded: boolean }): ReactNode {
  const { path, kind } = file;
  const { may } = useSession();
  const draft = useDraft(file, (event) => isEmbedded && report(path, event));
  const [view, setView] = useState<'drawing' | 'text'>(kind === 'bpmn' ? 'drawing' : 'text');
  const [showsVersions, setShowsVersions] = useState(false);
  const { save, deployment } = draft;
  const startable = deployment?.processes.find(({ process }) => may('start', process))?.process;
  useTitle(nameOf(path));
  useHost(file, draft, isEmbedded);
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      if (!(event.ctrlKey || event.metaKey) || event.altKey || event.key !== 's') return;
      event.preventDefault();
      if (!event.repeat) save();
    };
    addEventListener('keydown', onKey, true);
    return () => removeEventListener('keydown', onKey, true);
  }, [save]);

  return (
    <div className="design-editor" data-embedded={isEmbedded}>
      <header>
        <div className="design-title">
          {!isEmbedded && (
            <LinkButton
              to={linkToFolder(folderOf(path), path)}
              tone="quiet"
              icon={ChevronLeft}
              className="button icon-button"
              aria-label="Files"
              title="Files"
            />
          )}
          <h1 title={path}>{nameOf(path)}</h1>
          {!draft.isSaved && <Badge tone="warning">Not saved</Badge>}
        </div>
        {kind === 'bpmn' && <Tabs label="View" tabs={VIEWS} value={view} onChange={(id) => setView(id)} />}
        <div className="row">
          <IconButton icon={History} label="History" onClick={() => setShowsVersions(true)} />
          {startable !== undefined && !isEmbedded && (
            <LinkButton to={link`/start/${startable}`} icon={CirclePlay}>
              Run
            </LinkButton>
          )}
          <Button isBusy={draft.busy === 'save'} onClick={save}>
            Save
          </Button>
          {kind !== 'work-definitions' && (
            <Button tone="primary" icon={Rocket} isBusy={draft.busy === 'deploy'} onClick={draft.deploy}>
              Deploy
            </Button>
          )}
        </div>
      </header>
      <Surface file={file} draft={draft} isDrawing={view === 'drawing'} showText={() => setView('text')} />
      {showsVersions && (
        <Versions path={path} onOpen={draft.history.change} onClose={() => setShowsVersions(false)} />
      )}
      {draft.hasConflict && <Conflict path={path} draft={draft} />}
      <Unsaved isDirty={!draft.isSaved} isNamedBySearch />
    </div>
  );
}

export function OpenFile({ path, isEmbedded = false }: { path: string; isEmbedded?: boolean }): ReactNode {
  // Once, and never from a cache: what is edited must be what is there.
  const { data, error, refetch } = useQuery({
    queryKey: ['open', path],
    queryFn: ({ signal }) => api.get<WorkspaceFile>(routeOf(path), {}, signal),
    staleTime: 'static',
    gcTime: 0,
  });
  const [file, setFile] = useState(data);
  if (data && !file) setFile(data);
  useEffect(() => {
    if (error && isEmbedded) report(path, { type: 'failed', message: error.message });
  }, [error, isEmbedded, path]);
  if (file) return <Editor file={file} isEmbedded={isEmbedded} />;
  return error ? <ErrorState error={error} retry={refetch} /> : <Loading />;
}
