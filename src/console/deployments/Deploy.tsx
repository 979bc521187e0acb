import { FileUp } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Deployment, Diagnostic } from '../../client';
import { api, ApiError, path, useAction } from '../api';
import { useSession } from '../session';
import { Alert, counted, Details, Dialog, LinkButton, SelectField, Tabs, TextField } from '../ui';
import { contentsOf } from './labels';

const SOURCES = [
  { id: 'file', label: 'A file' },
  { id: 'maven', label: 'By coordinates' },
];
const STRATEGIES = [
  { value: '', label: 'As its descriptor says' },
  { value: 'per-instance', label: 'A session for each instance' },
  { value: 'singleton', label: 'One session for all' },
];

function Diagnostics({ diagnostics }: { diagnostics: readonly Diagnostic[] }): ReactNode {
  if (diagnostics.length === 0) return null;
  const errorsFirst = diagnostics.toSorted((a, b) => a.severity.localeCompare(b.severity));
  return (
    <div className="deployment-diagnostics" role="group" aria-label="Problems" tabIndex={0}>
      {errorsFirst.map(({ severity, file, line, column, message, hint }, index) => (
        <Alert key={index} tone={severity === 'error' ? 'danger' : 'warning'}>
          <code>{`${file}:${line}:${column}`}</code>
          <p>
            <strong>{message}</strong> {hint}
          </p>
        </Alert>
      ))}
    </div>
  );
}

function Result({ deployment, onClose }: { deployment: Deployment; onClose(): void }): ReactNode {
  const { id, name, isNew, windows, diagnostics } = deployment;
  const { may } = useSession();
  const news = (each: { isNew: boolean }): string => (each.isNew ? 'new' : 'unchanged');
  return (
    <Dialog
      title={isNew ? `Deployed ${name}` : `${name} was deployed already`}
      onClose={onClose}
      actions={id !== null && may('read') && <LinkButton to={path`/deployments/${id}`}>Show it</LinkButton>}
    >
      <Details
        items={[
          ...contentsOf(deployment).map(
            (each) => [each.kind, `${each.name}, version ${each.version} (${news(each)})`] as const,
          ),
          ...(windows?.policies ?? []).map((each) => ['Policy', `${each.name} (${news(each)})`] as const),
          ...(windows?.dsls ?? []).map((each) => ['Sentences', `${each.name} (${news(each)})`] as const),
        ]}
      />
      <Diagnostics diagnostics={diagnostics} />
    </Dialog>
  );
}

export function Deploy({ onClose }: { onClose(): void }): ReactNode {
  const [source, setSource] = useState('file');
  const [file, setFile] = useState<File>();
  const [coordinates, setCoordinates] = useState('');
  const [kjar, setKjar] = useState({ kbase: '', ksession: '', strategy: '' });
  const isKjar = source === 'maven' || /\.k?jar$/i.test(file?.name ?? '');
  const deploy = useAction(
    async () => {
      const query = {
        ...(source === 'file' ? { filename: file?.name } : { coordinates: coordinates.trim() }),
        ...(isKjar && kjar),
      };
      // A file that has changed since it was chosen cannot be read, and that is no fault of the connection.
      const content = await (source === 'file' ? file : undefined)?.arrayBuffer().catch(() => {
        throw new Error('The file has changed or gone. Choose it again.');
      });
      return api.post<Deployment>('/deployments', new Blob(content ? [content] : []), { query });
    },
    { showsError: true },
  );
  if (deploy.data) return <Result deployment={deploy.data} onClose={onClose} />;

  const diagnostics = (deploy.error instanceof ApiError && deploy.error.problem.diagnostics) || [];
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  const setting = (name: keyof typeof kjar): { value: string; onChange(value: string): void } => ({
    value: kjar[name],
    onChange: (value) => setKjar({ ...kjar, [name]: value }),
  });
  const choose = (change: () => void): void => {
    change();
    deploy.reset();
  };
  return (
    <Dialog
      title="Deploy"
      confirm="Deploy"
      isBusy={deploy.isPending}
      error={errors > 0 ? null : deploy.error}
      onSubmit={() => deploy.mutate()}
      onClose={onClose}
    >
      <Tabs
        label="What to deploy"
        tabs={SOURCES}
        value={source}
        onChange={(chosen) =>
          choose(() => {
            setSource(chosen);
            setFile(undefined);
          })
        }
      >
        {source === 'file' ? (
          <label className="deployment-drop">
            <FileUp />
            <strong>{file?.name ?? 'Choose a file, or drop it here'}</strong>
            <span className="muted">
              A process, rules or a policy; or several in a .zip, a .par or a kjar
            </span>
            <input
              type="file"
              aria-label="File"
              required
              onChange={({ target }) => choose(() => setFile(target.files?.[0]))}
            />
          </label>
        ) : (
          <TextField
            label="Coordinates"
            placeholder="group:artifact:version"
            hint="The kjar is fetched from the gateway's Maven repositories."
            value={coordinates}
            onChange={setCoordinates}
            autoCapitalize="none"
            required
          />
        )}
        {isKjar && (
          <>
            <div className="deployment-pair">
              <TextField label="Knowledge base" placeholder="The default" {...setting('kbase')} />
              <TextField label="Session" placeholder="The default" {...setting('ksession')} />
            </div>
            <SelectField label="Runtime strategy" options={STRATEGIES} {...setting('strategy')} />
          </>
        )}
      </Tabs>
      {errors > 0 && <strong>Nothing was deployed, because of {counted(errors, 'error')}.</strong>}
      <Diagnostics diagnostics={diagnostics} />
    </Dialog>
  );
}
