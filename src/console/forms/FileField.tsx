import { useMutation } from '@tanstack/react-query';
import { FileText, LoaderCircle, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { isJsonObject, type Json } from '../../model/json';
import { api, hasStatus, path } from '../api';
import { Button, download, Field, formatSize, IconButton, toast } from '../ui';
import type { Labelled } from '../ui/Field';

/** The gateway's limit, which is better told before the file is sent. */
const MAX_SIZE = 20_000_000;
/** It is no JSON, so the form cannot be sent meanwhile. */
const UPLOADING = 'uploading';

/** From the first of the holders that has it. */
async function contentOf(id: string, [holder = '', ...others]: string[]): Promise<Blob> {
  try {
    return await (await api.send('GET', holder + path`/documents/${id}`)).blob();
  } catch (error) {
    if (hasStatus(error, 404) && others.length > 0) return contentOf(id, others);
    throw error;
  }
}

/** `holders` are the routes of the task and the instance through which it may be read. */
export function Attachment({ document, holders = [] }: { document: Json; holders?: string[] }): ReactNode {
  const { id, name, size } = isJsonObject(document) ? document : {};
  const title = typeof name === 'string' ? name : 'A file';
  const fetching = useMutation({
    mutationFn: async () => download(title, await contentOf(String(id), holders)),
    onError: (error) => toast(error.message, 'danger'),
  });
  return (
    <span className="form-file">
      {holders.length > 0 ? (
        <Button
          isSmall
          icon={FileText}
          isBusy={fetching.isPending}
          aria-label={`Download ${title}`}
          onClick={() => fetching.mutate()}
        >
          {title}
        </Button>
      ) : (
        <>
          <FileText />
          <span>{title}</span>
        </>
      )}
      {typeof size === 'number' && <span className="muted">{formatSize(size)}</span>}
    </span>
  );
}

interface Props extends Labelled {
  /** The document's reference, as JSON. */
  entry: string;
  onChange(entry: string): void;
  /** Only while it is the document that the form began with. */
  holders?: string[];
  isPreview?: boolean;
  isLocked: boolean;
}

/** A file is stored as soon as it is chosen. The form then gives only the reference to it. */
export function FileField({
  entry,
  onChange,
  holders,
  isPreview,
  isLocked,
  error,
  ...labelled
}: Props): ReactNode {
  const upload = useMutation({
    async mutationFn(file: File): Promise<Json> {
      const { name, size } = file;
      if (size > MAX_SIZE)
        throw new Error(`${name} has ${formatSize(size)}, and a file can have at most ${MAX_SIZE / 1e6} MB.`);
      return isPreview
        ? { $type: 'Document', name, size }
        : api.post<Json>('/documents', file, { query: { name } });
    },
    onMutate: () => {
      onChange(UPLOADING);
      return { before: entry };
    },
    onSuccess: (reference) => onChange(JSON.stringify(reference)),
    onError: (_error, _file, kept) => onChange(kept?.before ?? ''),
  });
  const isUploading = entry === UPLOADING;
  return (
    <Field {...labelled} error={upload.error?.message ?? error}>
      {({ id, ...control }) => (
        <div className="input form-upload">
          {isUploading ? (
            <span className="form-file" role="status">
              <LoaderCircle className="spinner" /> Uploading {upload.variables?.name}
            </span>
          ) : entry === '' ? (
            <span className="muted">No file yet</span>
          ) : (
            <Attachment document={JSON.parse(entry) as Json} holders={holders} />
          )}
          <input
            {...control}
            id={id}
            type="file"
            disabled={isLocked}
            className="visually-hidden"
            onChange={({ target }) => {
              if (target.files?.[0] && !isUploading) upload.mutate(target.files[0]);
              // Or the same file could not be chosen again.
              target.value = '';
            }}
          />
          <label htmlFor={id} className="button" data-small aria-hidden hidden={isLocked}>
            {entry === '' ? 'Choose a file' : 'Replace'}
          </label>
          {entry !== '' && !isUploading && !isLocked && (
            <IconButton icon={X} label="Remove the file" onClick={() => onChange('')} />
          )}
        </div>
      )}
    </Field>
  );
}
