/** The DSL that is edited in place. Its routes are those of the RMS scheduler, and answer in its way. */
import { useQuery } from '@tanstack/react-query';
import { useMemo, useRef, type ReactNode } from 'react';
import type { Diagnostic } from '../../client';
import { api, queryClient, useAction } from '../api';
import { CodeEditor, Problems, type CodeEditorHandle } from '../code';
import { useSession } from '../session';
import { Alert, Badge, Button, Card, Loaded, toast } from '../ui';

const DSL = '/rest/rmsscheduler/dsl';
/** What faults call it. */
const FILE = 'DSL';
const EXAMPLE = '[when]There is room=Last known metric "disk" is >= 100';
const BUILT_IN = [
  'I\'ve got a recent value for metric "load"',
  'Last known metric "load" is < 4',
  'Average value for metric "load" during last 1m30s is <= 2.5',
];

interface Answer<T> {
  data: T;
  error: { message: string } | null;
}

interface Fault {
  path: string;
  line: number;
  column: number;
  text: string;
}

async function call<T>(method: string, body?: string): Promise<Answer<T>> {
  return (await api.send(method, DSL, { body })).json() as Promise<Answer<T>>;
}

interface Props {
  /** What has been typed, until it is saved. */
  draft: string | undefined;
  onDraft(change: (draft: string | undefined) => string | undefined): void;
}

function Editor({ saved, draft, onDraft }: Props & { saved: string }): ReactNode {
  const mayEdit = useSession().may('deploy');
  const editor = useRef<CodeEditorHandle>(null);
  const save = useAction((text: string) => call<Fault[]>('POST', text), {
    onDone({ error }, text) {
      if (error) return;
      queryClient.setQueryData([DSL], text);
      onDraft((typed) => (typed === text ? undefined : typed));
      toast('The sentences are in force.');
    },
  });
  const refusal = save.data?.error ? save.data : undefined;
  const diagnostics = useMemo(
    () =>
      refusal?.data.map(
        ({ path: file, text: message, line, column }) =>
          ({ severity: 'error', file, line, column, message, hint: '' }) as Diagnostic,
      ),
    [refusal],
  );
  // A deployed file's sentence can be at fault too.
  const marks = useMemo(() => diagnostics?.filter(({ file }) => file === FILE), [diagnostics]);
  const discard = (): void => {
    onDraft(() => undefined);
    save.reset();
  };
  return (
    <Card
      title="Sentences of your own"
      isFlush
      actions={
        draft !== undefined && (
          <>
            <Badge tone="warning">Not saved</Badge>
            <Button isSmall onClick={discard}>
              Discard
            </Button>
            <Button isSmall tone="primary" isBusy={save.isPending} onClick={() => save.mutate(draft)}>
              Save
            </Button>
          </>
        )
      }
    >
      <div className="window-editor">
        <CodeEditor
          ref={editor}
          label="DSL"
          language="dsl"
          value={draft ?? saved}
          onChange={mayEdit ? (text) => onDraft(() => (text === saved ? undefined : text)) : undefined}
          diagnostics={marks}
        />
      </div>
      {diagnostics && (
        <div className="window-faults">
          <Alert>It was refused, and the saved sentences stay in force.</Alert>
          <Problems
            diagnostics={diagnostics}
            file={FILE}
            onChoose={(place) => place.file === FILE && editor.current?.goTo(place)}
          />
        </div>
      )}
    </Card>
  );
}

export default function Sentences(props: Props): ReactNode {
  const query = useQuery({ queryKey: [DSL], queryFn: async () => (await call<string>('GET')).data });
  return (
    <div className="columns">
      <div className="stack">
        <Loaded query={query}>{(saved) => <Editor saved={saved} {...props} />}</Loaded>
      </div>
      <Card title="Writing them">
        <div className="window-help">
          <p>
            Each line gives a sentence that conditions can use, and what it stands for: another sentence, or
            DRL.
          </p>
          <code>{EXAMPLE}</code>
          <p>These are built in:</p>
          {BUILT_IN.map((sentence) => (
            <code key={sentence}>{sentence}</code>
          ))}
          <p>An edit takes effect in open windows. One that would break a policy is refused.</p>
        </div>
      </Card>
    </div>
  );
}
