import { useId, type ComponentProps, type ReactNode } from 'react';

export interface Labelled {
  label: string;
  /** For a filter, whose value says what it is. A screen reader still gets the label. */
  hidesLabel?: boolean;
  hint?: ReactNode;
  error?: string;
  required?: boolean;
}

type Control = Pick<ComponentProps<'input'>, 'id' | 'required' | 'aria-describedby' | 'aria-invalid'>;

/** A label, a hint and an error around a control of your own, which takes the attributes that tie them to it. */
export function Field(props: Labelled & { children(control: Control): ReactNode }): ReactNode {
  const { label, hidesLabel, hint, error, required, children } = props;
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id} className={hidesLabel ? 'visually-hidden' : 'field-label'}>
        {label}
        {required && <span className="field-required" aria-hidden />}
      </label>
      {children({
        id,
        required,
        'aria-describedby': `${id}-error ${id}-hint`,
        'aria-invalid': Boolean(error),
      })}
      {error && (
        <p id={`${id}-error`} className="field-error">
          {error}
        </p>
      )}
      {hint && (
        <p id={`${id}-hint`} className="field-hint">
          {hint}
        </p>
      )}
    </div>
  );
}

type Props<Tag extends 'input' | 'select' | 'textarea', T = string> = Labelled &
  Omit<ComponentProps<Tag>, 'value' | 'onChange'> & { value: T; onChange(value: T): void };

export function TextField({
  label,
  hidesLabel,
  hint,
  error,
  required,
  onChange,
  ...rest
}: Props<'input'>): ReactNode {
  return (
    <Field {...{ label, hidesLabel, hint, error, required }}>
      {(control) => (
        <input className="input" onChange={(event) => onChange(event.target.value)} {...control} {...rest} />
      )}
    </Field>
  );
}

export function TextArea({
  label,
  hidesLabel,
  hint,
  error,
  required,
  onChange,
  ...rest
}: Props<'textarea'>): ReactNode {
  return (
    <Field {...{ label, hidesLabel, hint, error, required }}>
      {(control) => (
        <textarea
          className="input"
          rows={3}
          onChange={(event) => onChange(event.target.value)}
          {...control}
          {...rest}
        />
      )}
    </Field>
  );
}

export function SelectField<T extends string>(
  props: Props<'select', T> & { options: readonly { value: T; label: string }[] },
): ReactNode {
  const { label, hidesLabel, hint, error, required, onChange, options, ...rest } = props;
  return (
    <Field {...{ label, hidesLabel, hint, error, required }}>
      {(control) => (
        <select
          className="input"
          onChange={(event) => onChange(event.target.value as T)}
          {...control}
          {...rest}
        >
          {options.map((option) => (
            <option key={option.value} value={option.value}>
              {option.label}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

export function Checkbox(props: Props<'input', boolean>): ReactNode {
  const { label, hidesLabel, hint, error, required, value, onChange, ...rest } = props;
  return (
    <Field {...{ label, hint, error, required }} hidesLabel>
      {(control) => (
        <label className="checkbox">
          <input
            type="checkbox"
            checked={value}
            onChange={(event) => onChange(event.target.checked)}
            {...control}
            {...rest}
          />
          {!hidesLabel && (
            <span aria-hidden>
              {label}
              {required && <span className="field-required" />}
            </span>
          )}
        </label>
      )}
    </Field>
  );
}

/** Enter submits it, and the browser goes nowhere. */
export function Form({
  onSubmit,
  ...rest
}: Omit<ComponentProps<'form'>, 'onSubmit'> & { onSubmit(): void }): ReactNode {
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        // React would hand a dialog's event on to a form that the dialog was opened from.
        event.stopPropagation();
        onSubmit();
      }}
      {...rest}
    />
  );
}
