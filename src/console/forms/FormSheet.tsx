import './forms.css';
import { useRef, useState, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import type { FormButton, FormView } from '../../forms/form';
import { collect, type Edits } from '../../forms/results';
import type { JsonObject } from '../../model/json';
import { Alert, Button, Form } from '../ui';
import { FieldList, type Filling } from './FieldList';
import { FurtherVariables, objectionTo, valuesOf, type Further } from './FurtherVariables';

interface Props extends Pick<Filling, 'holders' | 'isPreview'> {
  form: FormView;
  /** Why it cannot be filled in now. It then has no buttons. */
  obstacle?: string;
  isBusy?: boolean;
  error?: Error | null;
  onSubmit(results: JsonObject, button: FormButton): void;
  /** Keeps a draft, in which nothing is required yet. */
  onSave?(results: JsonObject): void;
}

/** A form to fill in. It keeps only what has been changed, so it can be read again meanwhile. */
export function FormSheet({ form, obstacle, isBusy, error, onSubmit, onSave, ...files }: Props): ReactNode {
  const element = useRef<HTMLFormElement>(null);
  const [edits, setEdits] = useState<Edits>(new Map());
  const [added, setFurther] = useState<Further[]>([]);
  const names = form.fields.map(({ name }) => name);
  // One that has been saved comes back as a field.
  const further = added.filter(({ name, isSaved }) => !isSaved || !names.includes(name.trim()));
  // A field is faulted once it has been left, and for being empty only once a button has been pressed.
  const [left, setLeft] = useState<ReadonlySet<string>>(new Set());
  const [pressed, setPressed] = useState<number | 'save'>();
  const buttonAt = (index: typeof pressed): FormButton | undefined =>
    typeof index === 'number' ? form.buttons[index] : undefined;
  const { errors } = collect(form, edits, buttonAt(pressed));
  const objection = (row: Further): string | undefined => objectionTo(row, further, names);

  const filling: Filling = {
    ...files,
    edits,
    isLocked: obstacle !== undefined,
    errorOf: (key) => (pressed !== undefined || left.has(key) ? errors.get(key) : undefined),
    edit: (key, entry) => setEdits((before) => new Map(before).set(key, entry)),
    leave: (key) => setLeft((before) => new Set(before).add(key)),
  };

  const press = (index: number | 'save'): void => {
    if (isBusy || obstacle) return;
    flushSync(() => setPressed(index));
    const button = buttonAt(index);
    const { results, errors: faults } = collect(form, edits, button);
    if (faults.size > 0 || further.some(objection))
      return element.current?.querySelector<HTMLElement>('[aria-invalid="true"]')?.focus();
    const all = { ...valuesOf(further), ...results };
    if (button) return onSubmit(all, button);
    setFurther(further.map((row) => ({ ...row, isSaved: true })));
    onSave?.(all);
  };
  // Enter must not choose between "Approve" and "Reject".
  const isSole = form.buttons.length === 1;

  return (
    <Form ref={element} noValidate onSubmit={() => isSole && press(0)}>
      {form.description && <p className="prose form-description">{form.description}</p>}
      <div className="stack form-fields">
        <FieldList fields={form.fields} holder={form.values} path={[]} filling={filling} />
        {form.isOpen && !obstacle && (
          <FurtherVariables
            rows={further}
            errorOf={(row) => (pressed === undefined ? undefined : objection(row))}
            onChange={setFurther}
          />
        )}
      </div>
      {error && <Alert>{error.message}</Alert>}
      {obstacle ? (
        <Alert tone="info">{obstacle}</Alert>
      ) : (
        // A fault that appeared as the field lost the focus would move the button from under the pointer.
        <div className="row form-buttons" onMouseDown={(event) => event.preventDefault()}>
          {form.buttons.map(({ label }, index) => (
            <Button
              key={index}
              type={isSole ? 'submit' : 'button'}
              tone={index === 0 ? 'primary' : 'plain'}
              isBusy={isBusy && pressed === index}
              onClick={isSole ? undefined : () => press(index)}
            >
              {label}
            </Button>
          ))}
          {onSave && (further.length > 0 || form.fields.some(({ readOnly }) => !readOnly)) && (
            <Button tone="quiet" isBusy={isBusy && pressed === 'save'} onClick={() => press('save')}>
              Save draft
            </Button>
          )}
        </div>
      )}
    </Form>
  );
}
