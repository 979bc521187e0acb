/** The part of the editor that depends on the kind of file. */
import { lazy, Suspense, useMemo, useRef, useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import type { PlacedDiagnostic, WorkspaceFile } from '../../../workspace/shapes';
import type { CodeEditorHandle } from '../../code';
import { Problems } from '../../code/Problems';
import { Alert, Button, Loading } from '../../ui';
import type { DrawingHandle } from '../canvas/DrawingEditor';
import { Outline, Picture, useCheck } from '../Preview';
import { isProcess, KINDS, nameOf } from '../workspace';
import type { Draft } from './draft';
import { useSettled } from './settled';
import { Verdict } from './Verdict';

const DrawingEditor = lazy(() => import('../canvas/DrawingEditor'));
const CodeEditor = lazy(async () => ({ default: (await import('../../code')).CodeEditor }));
const FormEditor = lazy(async () => ({ default: (await import('../../forms/FormEditor')).FormEditor }));

const NONE: PlacedDiagnostic[] = [];

interface Props {
  file: WorkspaceFile;
  draft: Draft;
  isDrawing: boolean;
  /** Leaves the drawing for the text. */
  showText(): void;
}

export function Surface({ file, draft: { text, history }, isDrawing, showText }: Props): ReactNode {
  const { path, kind, encoding } = file;
  const settled = useSettled(text);
  const check = useCheck(path, settled);
  const all = check.data?.diagnostics ?? NONE;
  const own = useMemo(() => all.filter((each) => each.file === path), [all, path]);
  const [code, drawing] = [useRef<CodeEditorHandle>(null), useRef<DrawingHandle>(null)];
  const [undrawable, setUndrawable] = useState<{ text: string; reason: string }>();
  const [showsProblems, setShowsProblems] = useState(true);
  const [showsJson, setShowsJson] = useState(false);
  const wanted = useRef<PlacedDiagnostic>(undefined);
  const navigate = useNavigate();

  const goTo = (diagnostic: PlacedDiagnostic): void => {
    if (diagnostic.file !== path)
      return void navigate({ search: `?${new URLSearchParams({ path: diagnostic.file })}` });
    if (diagnostic.element !== undefined && drawing.current?.select(diagnostic.element)) return;
    if (code.current) return code.current.goTo(diagnostic);
    wanted.current = diagnostic;
    if (kind === 'form') setShowsJson(true);
    else showText();
  };
  const attachCode = (editor: CodeEditorHandle | null): void => {
    code.current = editor;
    if (editor && wanted.current) editor.goTo(wanted.current);
    if (editor) wanted.current = undefined;
  };
  const onUndrawable = (reason: string): void => {
    setUndrawable({ text, reason });
    showText();
  };
  const change = (changed: string): void => history.change(changed, 'text');
  const preview = isProcess(kind) ? (
    <Picture file={path} text={settled} />
  ) : (
    kind === 'rules' && (
      <Outline checked={check.data} onChoose={(line) => code.current?.goTo({ line, column: 1 })} />
    )
  );

  return (
    <>
      {undrawable?.text === text && (
        <Alert tone="warning">
          This file cannot be edited safely as a drawing, so it is open as text. {undrawable.reason}
        </Alert>
      )}
      <Suspense fallback={<Loading />}>
        {kind === 'form' ? (
          <div className="design-form">
            <FormEditor
              ref={attachCode}
              text={text}
              onChange={change}
              diagnostics={own}
              showsText={showsJson}
              onShowText={setShowsJson}
            />
          </div>
        ) : isDrawing ? (
          <DrawingEditor
            ref={drawing}
            text={text}
            history={history}
            diagnostics={own}
            onUndrawable={onUndrawable}
          />
        ) : (
          <div className="design-split" data-beside={preview ? 'preview' : undefined}>
            <CodeEditor
              ref={attachCode}
              label={nameOf(path)}
              language={KINDS[kind].language}
              value={text}
              onChange={change}
              diagnostics={own}
            />
            {preview && (
              <section className="design-preview" aria-label="Preview">
                {preview}
              </section>
            )}
          </div>
        )}
      </Suspense>
      <footer className="design-status">
        {check.error ? (
          <span role="alert">{check.error.message}</span>
        ) : (
          <Verdict diagnostics={check.data?.diagnostics} />
        )}
        {all.length > 0 && (
          <Button
            tone="quiet"
            isSmall
            aria-expanded={showsProblems}
            onClick={() => setShowsProblems(!showsProblems)}
          >
            {showsProblems ? 'Hide' : 'Show'}
          </Button>
        )}
        <span className="muted">
          {KINDS[kind].label} · {encoding.toUpperCase()}
        </span>
      </footer>
      {showsProblems && all.length > 0 && <Problems diagnostics={all} file={path} onChoose={goTo} />}
    </>
  );
}
