/** The panel's fields. Each shows a setting of the file, and writes it back. */
import { ChevronRight, Plus, X } from 'lucide-react';
import { useId, useState, type ReactNode } from 'react';
import { Badge, Button, Checkbox, IconButton, SelectField, TextArea, TextField } from '../../ui';
import { LANGUAGES, withoutMargin, type Setting } from '../document/settings';
import { useEditing } from './editing';

interface TextProps {
  label: string;
  setting: Setting;
  hint?: string;
  placeholder?: string;
  hidesLabel?: boolean;
  lines?: 'code' | 'prose';
  suggestions?: readonly string[];
  isVariable?: boolean;
  /** With it, the value is written when the field is left, since half a name must not be declared. */
  objectionTo?(value: string): string | undefined;
}

export const NO_OBJECTION = (): undefined => undefined;

export function Text({
  setting,
  lines,
  suggestions,
  isVariable,
  objectionTo,
  ...shown
}: TextProps): ReactNode {
  const { edit, variables } = useEditing();
  const id = useId();
  // What is typed stays as it is while the field has the focus, though the file may spell it otherwise.
  const [typed, setTyped] = useState<string>();
  const error =
    typed === undefined || typed.trim() === setting.value ? undefined : objectionTo?.(typed.trim());
  const finish = (): void => {
    if (objectionTo && typed !== undefined && !error && typed.trim() !== setting.value)
      edit(() => setting.set(typed.trim()));
    setTyped(undefined);
  };
  const props = {
    ...shown,
    error,
    value: typed ?? setting.value,
    spellCheck: lines === 'prose',
    onBlur: finish,
    onChange(value: string) {
      setTyped(value);
      if (!objectionTo) edit(() => setting.set(value), id);
    },
  };
  if (lines) return <TextArea {...props} className={`input design-${lines}`} />;
  return (
    <>
      <TextField
        {...props}
        autoComplete="off"
        list={isVariable ? variables : suggestions && id}
        onKeyDown={({ key }) => key === 'Enter' && !error && finish()}
      />
      {suggestions && <Suggestions id={id} values={suggestions} />}
    </>
  );
}

export function Suggestions({ id, values }: { id: string; values: readonly string[] }): ReactNode {
  return (
    <datalist id={id}>
      {[...new Set(values)].map((value) => (
        <option key={value} value={value} />
      ))}
    </datalist>
  );
}

interface ChoiceProps {
  label: string;
  setting: Setting;
  /** Labels by value. A value that the file has is always among them. */
  options: Record<string, string>;
  hidesLabel?: boolean;
}

export function Choice({ setting, options, ...shown }: ChoiceProps): ReactNode {
  const { edit } = useEditing();
  const all = Object.hasOwn(options, setting.value)
    ? options
    : { [setting.value]: setting.value, ...options };
  return (
    <SelectField
      {...shown}
      value={setting.value}
      options={Object.entries(all).map(([value, label]) => ({ value, label }))}
      onChange={(value) => edit(() => setting.set(value))}
    />
  );
}

export function Flag({
  label,
  setting,
  usual = false,
}: {
  label: string;
  setting: Setting;
  usual?: boolean;
}): ReactNode {
  const { edit } = useEditing();
  const value = setting.value === '' ? usual : setting.value === 'true';
  return <Checkbox label={label} value={value} onChange={(isOn) => edit(() => setting.set(String(isOn)))} />;
}

interface CodeProps {
  label: string;
  text: Setting;
  language: Setting;
  placeholder?: string;
  isCondition?: boolean;
}

export function Code({ label, text, language, placeholder, isCondition }: CodeProps): ReactNode {
  const known = LANGUAGES.find(({ pattern }) => pattern.test(language.value));
  const offered = LANGUAGES.filter((each, index) => isCondition || index < 3 || each === known);
  return (
    <div className="design-code-field">
      <Text label={label} setting={withoutMargin(text)} lines="code" placeholder={placeholder} />
      <Choice
        label={`${label}: language`}
        hidesLabel
        setting={{ ...language, value: known?.uri ?? language.value }}
        options={{ '': 'Default', ...Object.fromEntries(offered.map(({ uri, label: name }) => [uri, name])) }}
      />
    </div>
  );
}

/** One that has a `count` begins closed if that is 0. */
export function Section({
  title,
  count,
  children,
}: {
  title: string;
  count?: number;
  children: ReactNode;
}): ReactNode {
  const [wasOpen] = useState(count !== 0);
  return (
    <details className="design-section" open={wasOpen}>
      <summary>
        <ChevronRight />
        {title}
        {count ? <Badge>{count}</Badge> : null}
      </summary>
      <div role="group" aria-label={title}>
        {children}
      </div>
    </details>
  );
}

interface RowsProps<T> {
  title: string;
  /** What one is called, as in "Add a variable". */
  one: string;
  items: readonly T[];
  add(): void;
  remove(item: T): void;
  children(item: T): ReactNode;
}

export function Rows<T>({ title, one, items, add, remove, children }: RowsProps<T>): ReactNode {
  const { edit } = useEditing();
  return (
    <Section title={title} count={items.length}>
      {items.map((item, index) => (
        <div key={index} className="design-row">
          <div>{children(item)}</div>
          <IconButton icon={X} label={`Remove this ${one}`} onClick={() => edit(() => remove(item))} />
        </div>
      ))}
      <Button isSmall icon={Plus} onClick={() => edit(add)}>
        Add {/^[aeiou]/.test(one) ? 'an' : 'a'} {one}
      </Button>
    </Section>
  );
}
