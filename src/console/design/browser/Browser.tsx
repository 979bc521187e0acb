import { ChevronRight, FolderOpen, FolderPlus, MousePointerClick, Plus } from 'lucide-react';
import { Fragment, useState, type ReactNode } from 'react';
import { Link, useNavigate, useSearchParams } from 'react-router';
import type { WorkspaceEntry } from '../../../workspace/shapes';
import { hasStatus, useApi } from '../../api';
import { Button, Empty, Loaded, Page, PageHeader, TextField, Time } from '../../ui';
import { FILES, folderOf, isProcess, KINDS, linkToEditor, linkToFolder, nameOf } from '../workspace';
import { Details, EntryActions } from './Details';
import { Create } from './dialogs';

function Crumbs({ folder }: { folder: string }): ReactNode {
  const names = folder === '' ? [] : folder.split('/');
  return (
    <nav aria-label="Folders" className="design-crumbs">
      <Link to={linkToFolder('')}>Workspace</Link>
      {names.map((name, index) => (
        <Fragment key={index}>
          <ChevronRight />
          <Link to={linkToFolder(names.slice(0, index + 1).join('/'))}>{name}</Link>
        </Fragment>
      ))}
    </nav>
  );
}

function Files({
  entries,
  folder,
  chosen,
}: {
  entries: WorkspaceEntry[];
  folder: string;
  chosen: string | null;
}): ReactNode {
  const navigate = useNavigate();
  const [search, setSearch] = useState('');
  const sought = search.trim().toLowerCase();
  const shown = entries
    .filter(({ path, kind }) =>
      sought ? kind !== 'folder' && path.toLowerCase().includes(sought) : folderOf(path) === folder,
    )
    .sort((a, b) => Number(b.kind === 'folder') - Number(a.kind === 'folder'));
  const [here, entry] = [folder, chosen].map((wanted) => entries.find(({ path }) => path === wanted));
  const files = shown.filter(({ kind }) => kind !== 'folder');
  const previewed = entry ?? files.find(({ kind }) => isProcess(kind)) ?? files[0];
  return (
    <div className="design-browser" data-chosen={entry !== undefined}>
      <section className="card design-files" aria-label="Files">
        <header className="card-header">
          <Crumbs folder={folder} />
          {here && <EntryActions entry={here} />}
        </header>
        <TextField
          label="Search all files"
          hidesLabel
          placeholder="Search all files"
          type="search"
          value={search}
          onChange={setSearch}
        />
        <ul>
          {shown.map(({ path, kind, changedAt }) => {
            const { icon: Icon, label } = KINDS[kind];
            return (
              <li key={path}>
                <Link
                  to={kind === 'folder' ? linkToFolder(path) : linkToFolder(folder, path)}
                  replace={kind !== 'folder'}
                  aria-current={path === previewed?.path || undefined}
                  onDoubleClick={() => kind !== 'folder' && void navigate(linkToEditor(path))}
                >
                  <Icon aria-label={label} />
                  <span>{sought ? path : nameOf(path)}</span>
                  {kind === 'folder' ? <ChevronRight /> : <Time value={changedAt} />}
                </Link>
              </li>
            );
          })}
        </ul>
        {shown.length === 0 && (
          <Empty icon={FolderOpen} title={sought ? 'No file has such a name' : 'This folder is empty'} />
        )}
      </section>
      {previewed ? (
        <Details key={previewed.path} entry={previewed} />
      ) : (
        <div className="card design-details">
          <Empty icon={MousePointerClick} title="No file is chosen">
            Choose one to see it here, or begin a new one.
          </Empty>
        </div>
      )}
    </div>
  );
}

export function Browser(): ReactNode {
  const [query] = useSearchParams();
  const folder = query.get('folder') ?? '';
  const [creating, setCreating] = useState<'file' | 'folder'>();
  const files = useApi<{ items: WorkspaceEntry[]; commits: boolean }>(FILES);
  const actions = (
    <>
      <Button icon={FolderPlus} onClick={() => setCreating('folder')}>
        New folder
      </Button>
      <Button icon={Plus} tone="primary" onClick={() => setCreating('file')}>
        New file
      </Button>
    </>
  );
  return (
    <Page isWide>
      <PageHeader
        title="Design"
        subtitle={`Processes, rules and forms.${files.data?.commits ? ' Each change is a commit in your name.' : ''}`}
        actions={files.data && actions}
      />
      {hasStatus(files.error, 404) ? (
        <Empty icon={FolderOpen} title="There is no workspace">
          Give <code>tokenway dev</code> a folder, or name one as <code>workspace.folder</code> in the
          configuration.
        </Empty>
      ) : (
        <Loaded query={files}>
          {({ items }) => <Files entries={items} folder={folder} chosen={query.get('file')} />}
        </Loaded>
      )}
      {creating && (
        <Create folder={folder} isFolder={creating === 'folder'} onClose={() => setCreating(undefined)} />
      )}
    </Page>
  );
}
