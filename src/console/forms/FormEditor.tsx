import './editor.css';
import { useMemo, type ReactNode, type Ref } from 'react';
import { FORM_FORMAT, type Form } from '../../forms/form';
import { readForm } from '../../forms/reading';
import { Diagnostics, type Diagnostic } from '../../model/diagnostics';
import { CodeEditor, type CodeEditorHandle } from '../code';
import { Empty, Tabs, TextArea, TextField } from '../ui';
import { ButtonsEditor } from './ButtonsEditor';
import { changed, draftIn } from './drafts';
import { FieldsEditor } from './FieldsEditor';
import { Generate } from './Generate';
import { Preview } from './Preview';

interface Props {
  /** Of a `.form.json` file. An empty one is a new form. */
  text: string;
  onChange(text: string): void;
  /** Those of the gateway, which knows the process too. They are marked in the JSON. */
  diagnostics: readonly Diagnostic[];
  showsText: boolean;
  onShowText(showsText: boolean): void;
  /** The editor of the JSON, while that is shown. */
  ref?: Ref<CodeEditorHandle>;
}

const BLANK: Form = { format: FORM_FORMAT, process: '', fields: [] };

function Outline({ form, onChange }: { form: Form; onChange(form: Form): void }): ReactNode {
  const change = (changes: Partial<Form>): void => onChange(changed(form, changes));
  return (
    <>
      <section className="card card-body stack" aria-label="About the form">
        <div className="form-editor-pair">
          <TextField
            label="Process"
            value={form.process}
            onChange={(process) => onChange({ ...form, process })}
          />
          <TextField
            label="Task"
            placeholder="None: it starts the process"
            value={form.task ?? ''}
            onChange={(task) => change({ task })}
          />
        </div>
        <TextField label="Title" value={form.title ?? ''} onChange={(title) => change({ title })} />
        <TextArea
          label="Description"
          rows={2}
          value={form.description ?? ''}
          onChange={(description) => change({ description })}
        />
        <Generate form={form} onChange={onChange} />
      </section>
      <h2>Fields</h2>
      <FieldsEditor fields={form.fields} onChange={(fields) => onChange({ ...form, fields })} />
      <h2>Buttons</h2>
      <ButtonsEditor form={form} onChange={(buttons) => change({ buttons })} />
    </>
  );
}

/** Edits a form beside its preview. What it does not know in the text, it keeps. */
export function FormEditor({ text, onChange, diagnostics, showsText, onShowText, ref }: Props): ReactNode {
  const { draft, form } = useMemo(() => {
    const parsed = text.trim() === '' ? BLANK : draftIn(text);
    const read = text.trim() === '' ? undefined : readForm(text, new Diagnostics(''));
    // The preview does not wait for the process to be named.
    const shown =
      read ??
      (parsed &&
        readForm(JSON.stringify({ ...parsed, format: FORM_FORMAT, process: '?' }), new Diagnostics('')));
    return { draft: parsed, form: shown?.form };
  }, [text]);

  return (
    <div className="form-editor">
      <div className="stack">
        <Tabs
          label="Way of editing"
          value={showsText ? 'text' : 'outline'}
          onChange={(tab) => onShowText(tab === 'text')}
          tabs={[
            { id: 'outline', label: 'Outline' },
            { id: 'text', label: 'JSON' },
          ]}
        >
          {showsText ? (
            <div className="card form-editor-text">
              <CodeEditor
                ref={ref}
                label="The form as JSON"
                language="script"
                value={text}
                onChange={onChange}
                diagnostics={diagnostics}
              />
            </div>
          ) : draft ? (
            <Outline form={draft} onChange={(next) => onChange(`${JSON.stringify(next, null, 2)}\n`)} />
          ) : (
            <Empty title="This text has no outline">Mend it under “JSON” first.</Empty>
          )}
        </Tabs>
      </div>
      <div className="stack form-editor-side">{form && <Preview form={form} />}</div>
    </div>
  );
}
