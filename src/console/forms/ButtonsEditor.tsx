import type { ReactNode } from 'react';
import { withLabel } from '../../forms/details';
import { labelFor, type Form, type FormButton } from '../../forms/form';
import { isJsonObject, type JsonObject } from '../../model/json';
import { Badge, Checkbox, TextField } from '../ui';
import { changed } from './drafts';
import { Entries } from './Entries';
import { jsonIn, Parsed } from './Parsed';

function readSets(text: string): JsonObject | undefined {
  const json = jsonIn(text);
  return isJsonObject(json) ? json : undefined;
}

export function ButtonsEditor({
  form,
  onChange,
}: {
  form: Form;
  onChange(buttons: FormButton[]): void;
}): ReactNode {
  const { buttons = [], fields, task } = form;
  const optional = fields.filter(({ required, readOnly }) => !required && !readOnly);
  return (
    <>
      {buttons.length === 0 && <p className="muted">With none here, the form has one for each transition.</p>}
      <Entries<FormButton>
        noun="button"
        items={buttons}
        onChange={onChange}
        create={() => ({})}
        titleOf={(button) => withLabel(button, task === undefined).label}
        badgesOf={({ transition }) => transition && <Badge>{transition}</Badge>}
      >
        {(button, replace) => {
          const change = (changes: Partial<FormButton>): void => replace(changed(button, changes));
          const { requires = [] } = button;
          return (
            <>
              <div className="form-editor-pair">
                <TextField label="Label" value={button.label ?? ''} onChange={(label) => change({ label })} />
                <TextField
                  label="Transition"
                  placeholder="The default one"
                  value={button.transition ?? ''}
                  onChange={(transition) => change({ transition })}
                />
              </div>
              <Parsed
                label="Sets"
                hint='As JSON, such as {"approved": true}.'
                value={button.sets}
                write={JSON.stringify}
                read={readSets}
                onChange={(sets) => change({ sets })}
              />
              {optional.map(({ name, label = labelFor(name) }, index) => (
                <Checkbox
                  key={index}
                  label={`It requires “${label}”`}
                  value={requires.includes(name)}
                  onChange={(isOn) =>
                    change({
                      requires: isOn ? [...requires, name] : requires.filter((each) => each !== name),
                    })
                  }
                />
              ))}
            </>
          );
        }}
      </Entries>
    </>
  );
}
