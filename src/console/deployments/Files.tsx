import { useQuery } from '@tanstack/react-query';
import { Download, FileDigit } from 'lucide-react';
import { lazy, Suspense, useState, type ReactNode } from 'react';
import type { DeployedFile, Page } from '../../client';
import { api, path, useAction, useApi } from '../api';
import type { Language } from '../code';
import { LongTable } from '../instances/LongTable';
import { Badge, Button, Card, Dialog, download, Empty, formatSize, IconButton, Loaded, Loading } from '../ui';
import { textIn } from './text';

const CodeEditor = lazy(async () => ({ default: (await import('../code')).CodeEditor }));

async function contentOf(deployment: number, file: string): Promise<ArrayBuffer> {
  return (
    await api.send('GET', path`/deployments/${deployment}/file`, { query: { path: file } })
  ).arrayBuffer();
}

function languageOf(file: string, text: string): Language {
  if (text.trimStart().startsWith('<')) return 'xml';
  return /\.dsl$/i.test(file) ? 'dsl' : /\.r?(drl|dslr)$/i.test(file) ? 'rules' : 'script';
}

function Viewer({
  deployment,
  file,
  onSave,
  onClose,
}: {
  deployment: number;
  file: string;
  onSave(): void;
  onClose(): void;
}): ReactNode {
  const query = useQuery({
    queryKey: ['deployed file', deployment, file],
    queryFn: async () => textIn(await contentOf(deployment, file)),
    gcTime: 0,
  });
  return (
    <Dialog
      title={file}
      isWide
      onClose={onClose}
      actions={
        <Button icon={Download} onClick={onSave}>
          Download
        </Button>
      }
    >
      <div className="deployment-source">
        <Loaded query={query}>
          {(text) =>
            text.includes('\0') ? (
              <Empty icon={FileDigit} title="This file is not text" />
            ) : (
              <Suspense fallback={<Loading />}>
                <CodeEditor label={file} language={languageOf(file, text)} value={text} />
              </Suspense>
            )
          }
        </Loaded>
      </div>
    </Dialog>
  );
}

export function Files({ deployment }: { deployment: number }): ReactNode {
  const files = useApi<Page<DeployedFile>>(path`/deployments/${deployment}/files`);
  const [shown, show] = useState<string>();
  const save = useAction(async (file: string) =>
    download(file.replace(/.*\//, ''), await contentOf(deployment, file)),
  );
  return (
    <Card title="Files" isFlush>
      <Loaded query={files}>
        {({ items }) => (
          <LongTable<DeployedFile>
            label="Files"
            rows={items}
            keyOf={(file) => file.path}
            columns={[
              {
                header: 'File',
                cell: (file) => (
                  <span className="row">
                    <button type="button" className="deployment-file" onClick={() => show(file.path)}>
                      {file.path}
                    </button>
                    {file.isSource && <Badge>Source</Badge>}
                  </span>
                ),
              },
              { header: 'Size', align: 'end', cell: ({ size }) => formatSize(size) },
              {
                header: 'Download',
                hidesHeader: true,
                align: 'end',
                cell: (file) => (
                  <IconButton
                    icon={Download}
                    label={`Download ${file.path}`}
                    onClick={() => save.mutate(file.path)}
                  />
                ),
              },
            ]}
          />
        )}
      </Loaded>
      {shown !== undefined && (
        <Viewer
          deployment={deployment}
          file={shown}
          onSave={() => save.mutate(shown)}
          onClose={() => show(undefined)}
        />
      )}
    </Card>
  );
}
